// Copies of the network, for plans that are made on another thread.
#include "lib/pce/batch.h"
#include "lib/pce/health.h"
#include "lib/pce/routes.h"
#include "lib/plan/planning.h"
#include "lib/plan/protection.h"

namespace gmpls::pce {
namespace {

Snapshot empty_snapshot(const State& state, const Rules& rules) {
  auto te = std::make_shared<TeDatabase>(state.te);
  te->set_rules(rules);
  return {std::move(te), {.unusable = closed_to(state, {}).down}};
}

void add_fixed(const Record& record, RunningNetwork& running) {
  for (const auto& instance : record.working.instances) {
    if (instance->booking && kind_of(instance->spec.options).is_planned()) {
      running.fixed.push_back(instance->booking->lsp());
    }
  }
}

bool may_be_planned(const State& state, const Record& record) {
  const Request& request = record.request;
  return record.standing == Record::Standing::kept && !record.errand && record.working.is_at_rest() &&
         kind_of(request.options).is_planned() && !request.options.affinities && !request.depths_given &&
         request.options.protection == Protection() && state.peers.at(request.ingress).is_available() &&
         !drained_end(state, request);
}

/// Tightens the rules to an LSP's own, unless the two measure stretch differently.
bool tighten(Rules& rules, const Rules& own) {
  if (own.max_stretch && rules.max_stretch && own.stretch_by != rules.stretch_by) {
    return false;
  }
  if (own.max_stretch && (!rules.max_stretch || own.max_stretch < rules.max_stretch)) {
    rules.max_stretch = own.max_stretch;
    rules.stretch_by = own.stretch_by;
  }
  if (own.extra_delay && (!rules.extra_delay || own.extra_delay < rules.extra_delay)) {
    rules.extra_delay = own.extra_delay;
  }
  return true;
}

std::optional<Demand> demand_if_known(const State& state, const Request& request) {
  const Network& network = state.network();
  const auto given = state.te.lsp_of(control::spec_for(request));
  const auto is_known = [&](const std::string& node) { return network.find_node(node).has_value(); };
  if (!std::ranges::all_of(request.egresses, is_known) || (!request.route.empty() && !given)) {
    return std::nullopt;
  }
  Demand demand = demand_for(network, request);
  if (given) {
    demand.route.push_back(demand.from);
    for (const Hop& hop : given->hops) {
      demand.route.push_back(network.link(hop.link).to);
    }
  }
  return demand;
}

}  // namespace

Snapshot take_snapshot(const State& state, const control::RouteLimits& limits) {
  Snapshot snapshot = empty_snapshot(state, limits.applied_to(state.network().rules));
  for (const auto& [name, record] : state.records) {
    add_fixed(record, snapshot.running);
  }
  return snapshot;
}

Snapshot take_snapshot_for_moves(const State& state, const control::RouteLimits& limits,
                                 const std::set<std::string>& only) {
  for (const std::string& name : only) {
    record_named(state, name);
  }
  Rules rules = limits.applied_to(state.network().rules);
  RunningNetwork running{.unusable = closed_to(state, {}).down};
  for (const auto& [name, record] : state.records) {
    const Instance* current = record.working.current();
    const bool plannable = (only.empty() || only.contains(name)) && may_be_planned(state, record) &&
                           (current == nullptr || (current->booking && is_up(state, record)));
    if (!plannable || !tighten(rules, limits.applied_to(record.request.limits.applied_to(state.network().rules)))) {
      add_fixed(record, running);
    } else if (current != nullptr) {
      Lsp& lsp = running.movable.emplace_back(current->booking->lsp());
      lsp.pinned = !record.request.route.empty();
      lsp.max_delay = record.request.max_delay;
    } else if (auto demand = demand_if_known(state, record.request)) {
      running.down.push_back(std::move(*demand));
    }
  }
  Snapshot snapshot = empty_snapshot(state, rules);
  snapshot.running = std::move(running);
  return snapshot;
}

Plan plan_beside(const Snapshot& snapshot, const Registry& registry, std::string_view method,
                 std::vector<Demand> demands, PlanOptions options) {
  const RunningNetwork& running = snapshot.running;
  Occupancy live(snapshot.te->network());
  const auto placements = std::pair(record_all(live, running.movable), record_all(live, running.fixed));
  return make_plan(registry, method,
                   {live, std::move(demands), running.unusable, std::move(options), {}, running.avoided});
}

std::optional<Lsp> carried_over(Lsp lsp, const TeDatabase& from, const TeDatabase& to) {
  if (from.numbering() == to.numbering()) {
    return lsp;
  }
  LspSpec spec;
  from.describe(lsp, spec);
  auto same = to.lsp_of(spec);
  if (!same) {
    return std::nullopt;
  }
  same->max_delay = lsp.max_delay;
  same->protect = lsp.protect;
  same->disjoint = lsp.disjoint;
  if (const auto standby = lsp.standby.empty() ? std::nullopt : carried_over(standby_of(lsp), from, to)) {
    same->standby = standby->hops;
  }
  if (lsp.bypass_of) {
    same->bypass_of = to.arriving_at(from.arrival(*lsp.bypass_of));
  }
  return same;
}

}  // namespace gmpls::pce
