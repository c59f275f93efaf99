#include "lib/pce/cover.h"

#include <array>

#include <fmt/core.h>

#include "lib/pce/companions.h"
#include "lib/pce/health.h"
#include "lib/plan/protection.h"

namespace gmpls::pce {
namespace {

/// A switch keeps its bypasses while its daemon or the PCE is away, so one that is in doubt counts.
const Record* working_bypass(const State& state, LinkId link, NodeId merge_point) {
  return find_bypass(state, link, merge_point, [&](const Record& bypass) {
    const Instance* instance = bypass.working.find([](Phase it) { return is_carrying(it) || it == Phase::in_doubt; });
    return instance != nullptr && instance->booking && !breakage(state, *instance);
  });
}

Failure gap(std::string what, const std::optional<Failure>& why) {
  return {Cause::unprotected, std::move(what), why ? to_string(*why) : "it is being set up"};
}

bool is_dark(const State& state, const Hop& hop) { return state.link_state(hop.link) == LinkState::down; }

std::optional<Failure> gap_of_pair(const State& state, const Record& record) {
  if (const Condition working = path_condition(state, record); working.kind != Condition::Kind::up) {
    return gap("its working path is down", working.reason);
  }
  const Record* standby = partner_record(state, record.request);
  if (standby == nullptr) {
    const bool is_taken = state.records.contains(standby_name(record.request.name));
    return gap("it has no standby", is_taken ? std::optional(Failure{Cause::name_taken}) : std::nullopt);
  }
  const Condition condition = path_condition(state, *standby);
  if (condition.kind != Condition::Kind::up) {
    return gap("it has no standby", condition.reason);
  }
  const Instance& working = *record.working.current();
  if (!working.booking || !condition.instance->booking) {
    return Failure{Cause::link_gone};
  }
  auto shared = conflict(state, record.request, working.booking->lsp(), condition.instance->booking->lsp());
  return shared ? shared : misalignment(state, *condition.instance);
}

std::optional<Failure> gap_at(const State& state, const Hop& hop) {
  const Network& network = state.network();
  const Link& link = network.link(hop.link);
  if (is_dark(state, hop)) {
    return gap("a bypass has its traffic", Failure{Cause::link_down, network.describe(hop.link)});
  }
  if (const Record* bypass = working_bypass(state, hop.link, link.to)) {
    const Instance* instance = live_instance(bypass->working);
    return stack_fault(state, hop, instance->booking->lsp());
  }
  const std::string what = fmt::format("the link {} has no bypass", network.describe(hop.link));
  const Record* wanted = find_bypass(state, hop.link, link.to, [](const Record&) { return true; });
  return gap(what, wanted != nullptr ? path_condition(state, *wanted).reason : std::nullopt);
}

}  // namespace

const Record* cover_of(const State& state, const Instance& instance, std::size_t hop) {
  if (instance.spec.options.protection.kind != Protect::local || !instance.booking) {
    return nullptr;
  }
  const std::vector<Hop>& hops = instance.booking->lsp().hops;
  const auto end_of = [&](std::size_t index) { return state.network().link(hops[index].link).to; };
  const Record* bypass = working_bypass(state, hops[hop].link, end_of(hop));
  if (instance.spec.options.protection.disjoint != Disjoint::node || instance.spec.install != Install::signal) {
    return bypass;
  }
  if (bypass == nullptr && hop + 1 < hops.size()) {
    bypass = working_bypass(state, hops[hop].link, end_of(hop + 1));
  }
  // Traffic that is led round a dead node misses the link after it too.
  if (bypass == nullptr && hop > 0 && is_dark(state, hops[hop - 1])) {
    bypass = working_bypass(state, hops[hop - 1].link, end_of(hop));
  }
  return bypass;
}

std::optional<Failure> stack_fault(const State& state, const Hop& hop, const Lsp& bypass) {
  const Network& network = state.network();
  const std::size_t depth = hop.depth + height_of(bypass.hops);
  if (depth <= network.rules.stack_limit()) {
    return std::nullopt;
  }
  return Failure{Cause::no_room, "",
                 fmt::format("on the bypass of {}, a stack of {} is over the limit of {}", network.describe(hop.link),
                             depth, network.rules.stack_limit())};
}

std::optional<Failure> gap_of(const State& state, const Record& record) {
  const Protection& protection = protection_of(record);
  if (protection.kind == Protect::none || protection.is_companion() || !is_up(state, record)) {
    return std::nullopt;
  }
  if (protection.kind == Protect::path) {
    return gap_of_pair(state, record);
  }
  const Instance& current = *record.working.current();
  if (!current.booking) {
    return Failure{Cause::link_gone};
  }
  for (const Hop& hop : current.booking->lsp().hops) {
    // An ordinary router makes its own bypasses, as the Path asks it to, so its hops are not checked here.
    if (auto why = state.peer(state.network().link(hop.link).from).router ? std::nullopt : gap_at(state, hop)) {
      return why;
    }
  }
  return std::nullopt;
}

Carrier carrier_of(const State& state, const Record& record) {
  if (!is_up(state, record) || record.request.options.admin_down) {
    return Carrier::none;
  }
  if (path_condition(state, record).kind != Condition::Kind::up ||
      state.peers.at(record.request.ingress).on_standby.contains(record.request.name)) {
    return Carrier::standby;
  }
  const Instance& current = *record.working.current();
  const bool repaired = current.booking && std::ranges::any_of(current.booking->lsp().hops,
                                                               [&](const Hop& hop) { return is_dark(state, hop); });
  return repaired ? Carrier::bypass : Carrier::working;
}

std::string_view to_string(Carrier carrier) {
  return std::to_array<std::string_view>({"", "working", "standby", "bypass"}).at(raw(carrier));
}

std::vector<std::string> bypasses_of(const State& state, const Record& record) {
  std::vector<std::string> names;
  const Instance* current = record.working.current();
  if (current == nullptr || !current->booking || protection_of(record).kind != Protect::local) {
    return names;
  }
  for (const Request& wanted : bypasses_for(state, record.request, current->booking->lsp())) {
    const LinkId link = *state.te.arriving_at(wanted.options.protection.bypassed);
    if (const Record* bypass = working_bypass(state, link, state.network().node_named(wanted.egresses.front()))) {
      names.push_back(bypass->request.name);
    }
  }
  return names;
}

}  // namespace gmpls::pce
