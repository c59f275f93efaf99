// drain, undrain and forget.
#include <fmt/core.h>

#include "daemon/ctl/live/calls.h"
#include "daemon/ctl/live/commands.h"
#include "daemon/ctl/live/display.h"
#include "lib/formats/text.h"

namespace gmpls::ctl {
namespace {

v1::DrainRequest resource_in(const Arguments& arguments) {
  v1::DrainRequest request;
  for (const char* end : {"NODE", "NEIGHBOUR"}) {
    if (arguments.has(end)) {
      request.add_nodes(composed(arguments[end]));
    }
  }
  return request;
}

Output drain(const Arguments& arguments, Console& console) {
  const v1::DrainRequest request = resource_in(arguments);
  Client client(arguments);
  const v1::Progress result = follow(client, "Drain", {request.SerializeAsString()}, console);
  // An LSP that starts or ends at the node cannot move off it, so it does not make the drain fail.
  const auto could_have_moved = [](const v1::Failure& it) { return it.cause() != "ends_there"; };
  const auto stuck = std::ranges::count_if(result.failures(), could_have_moved);
  return {
      {{"drained", names_json(request.nodes())}, {"moved", result.done()}, {"stuck", failures_json(result.failures())}},
      {fields("", {{"Drained", "drained"}, {"LSPs moved", "moved"}}),
       table("stuck", {{"NAME", "name"}, {"REASON", "reason"}}, {.title = "These cannot move", .most_rows = 20})},
      stuck == 0 ? "" : fmt::format("{} LSPs still cross it; they move as soon as they can", stuck)};
}

Output undrain(const Arguments& arguments, Console& /*console*/) {
  const v1::DrainRequest request = resource_in(arguments);
  Client(arguments).ask<v1::Progress>("Undrain", request);
  return {{{"undrained", names_json(request.nodes())}}, {fields("", {{"Back in service", "undrained"}})}};
}

Output forget_node(const Arguments& arguments, Console& /*console*/) {
  v1::ForgetNodeRequest request;
  request.set_node(composed(arguments["NODE"]));
  Client(arguments).ask<v1::Progress>("ForgetNode", request);
  return {{{"forgotten", request.node()}}, {fields("", {{"Forgotten", "forgotten"}})}};
}

}  // namespace

std::vector<Command> upkeep_commands() {
  const std::vector<Positional> resource{{"NODE", "The node, or one end of the link"},
                                         {"NEIGHBOUR", "The other end of the link", false}};
  return {
      {{"drain"},
       "Move every LSP off a node or a link, make before break, and keep new ones off it",
       "gmplsctl drain Denver\ngmplsctl drain Denver Seattle",
       resource,
       connection_options(),
       drain},
      {{"undrain"},
       "Put a drained node or link back in service",
       "gmplsctl undrain Denver",
       resource,
       connection_options(),
       undrain},
      {{"forget"},
       "Take a node that has gone for good out of the PCE",
       "gmplsctl forget Denver",
       {{"NODE", "A node that is not connected, and at which no LSP starts or ends"}},
       connection_options(),
       forget_node},
  };
}

}  // namespace gmpls::ctl
