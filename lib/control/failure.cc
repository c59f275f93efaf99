#include "lib/control/failure.h"

#include <fmt/core.h>

namespace gmpls::control {
namespace {

struct Wording {
  std::string_view name;
  /// A format string, whose arguments are the Failure's subject and detail.
  std::string_view format;
};

Wording wording_of(Cause cause) {
  switch (cause) {
    case Cause::node_away:
      return {"node_away", "the node {0} is not available: {1}"};
    case Cause::link_down:
      return {"link_down", "the link {0} is down"};
    case Cause::link_excluded:
      return {"link_excluded", "the link {0} is not in the groups that the LSP asks for"};
    case Cause::link_full:
      return {"link_full", "the link {0} is over its capacity"};
    case Cause::drained:
      return {"drained", "{0} is drained"};
    case Cause::ends_there:
      return {"ends_there", "it starts or ends at {0}"};
    case Cause::still_connected:
      return {"still_connected", "{0} is connected; stop its daemon first"};
    case Cause::still_in_use:
      return {"still_in_use", "LSPs start or end at {0} ({1}); delete them first, with --force if need be"};
    case Cause::pinned:
      return {"pinned", "its route was given"};
    case Cause::node_full:
      return {"node_full", "{0} holds more labels than its limit"};
    case Cause::entry_lost:
      return {"entry_lost", "{0} no longer has its entry"};
    case Cause::link_gone:
      return {"link_gone", "a link of its route is no longer in the network"};
    case Cause::no_room:
      return {"no_room", "{1}"};
    case Cause::refused:
      return {"refused", "{1}"};
    case Cause::timed_out:
      return {"timed_out", "{1} took too long"};
    case Cause::store_failed:
      return {"store_failed", "{1}"};
    case Cause::pre_empted:
      return {"pre_empted", "pre-empted by {0}"};
    case Cause::giving_way:
      return {"giving_way", "there is no room to return to its route, make before break"};
    case Cause::no_route_yet:
      return {"no_route_yet", "it had no route when the PCE stopped"};
    case Cause::deleted:
      return {"deleted", "the LSP was deleted meanwhile"};
    case Cause::being_deleted:
      return {"being_deleted", "an LSP of this name is still being deleted"};
    case Cause::busy:
      return {"busy", "another change to this LSP is under way"};
    case Cause::name_taken:
      return {"name_taken", "another LSP of this name was added meanwhile"};
    case Cause::stale_plan:
      return {"stale_plan", "it changed while the plan was made"};
    case Cause::taken_back:
      return {"taken_back", "its move was taken back, since it pays only together with others that failed"};
    case Cause::shares_risk:
      return {"shares_risk", "its two paths share {0}"};
    case Cause::outdated:
      return {"outdated", "a path has yet to follow a change"};
    case Cause::unprotected:
      return {"unprotected", "{0}: {1}"};
    case Cause::unsupported:
      break;
  }
  return {"unsupported", "{1}"};
}

}  // namespace

std::string_view to_string(Cause cause) { return wording_of(cause).name; }

std::string to_string(const Failure& failure) {
  std::string text = fmt::format(fmt::runtime(wording_of(failure.cause).format), failure.subject, failure.detail);
  if (failure.cause == Cause::refused && !failure.subject.empty()) {
    text = fmt::format("at {}: {}", failure.subject, text);
  }
  switch (failure.sequel) {
    case Sequel::goes_on:
      return text + ". The request is stored, and goes on when it is back";
    case Sequel::changed_anyway:
      return "it is changed, but: " + text;
    case Sequel::already_requested:
      return "it is already requested, and is down: " + text;
    case Sequel::carried_anyway:
      return "it is carried, but not protected yet: " + text;
    case Sequel::none:
      break;
  }
  return text;
}

}  // namespace gmpls::control
