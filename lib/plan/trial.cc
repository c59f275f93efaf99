#include "lib/plan/trial.h"

#include <algorithm>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/plan/binder.h"
#include "lib/plan/staging.h"

namespace gmpls {
namespace {

/// Places what fits, and marks those demands as carried.
void place_solution(const Problem& problem, const Solution& solution, Staging& staging, std::vector<bool>& carried) {
  carried.assign(problem.demands.size(), false);
  for (const Bundle& bundle : carried_bundles(problem.demands, solution)) {
    Lsp lsp = lsp_of(total_demand(problem.demands, bundle), solution.assignments[bundle.front()]);
    lsp.name.clear();
    if (staging.place(lsp)) {
      for (const std::size_t position : bundle) {
        carried[position] = true;
      }
    }
  }
}

void add_blocked(const Demand& demand, Score& score) {
  ++score.blocked;
  score.blocked_bandwidth += static_cast<double>(demand.bandwidth.bps);
}

void add_length(const Network& network, const std::vector<Hop>& hops, Score& score) {
  for (const Hop& hop : hops) {
    score.metric += network.metric(hop.link);
  }
  score.hops += hops.size();
}

/// Adds the length and the stretch of one of `count` LSPs.
void add_routes(const Network& network, const Lsp& lsp, std::size_t count, HopCounts& hop_counts, Score& score) {
  if (!lsp.pinned && lsp.to.size() == 1 && lsp.standby.empty()) {
    const double stretch = static_cast<double>(lsp.hops.size()) / hop_counts.to(lsp.to.front())[lsp.from];
    score.mean_stretch += (stretch - 1) / static_cast<double>(count);
  }
  add_length(network, lsp.hops, score);
  add_length(network, lsp.standby, score);
}

/// The quick way to a score. It gives none unless a Binder can serve the problem and every LSP fits.
std::optional<Score> score_if_all_fit(const Problem& problem, const Solution& solution) {
  if (!suits_binder(problem)) {
    return std::nullopt;
  }
  Score result;
  Binder binder(problem.live);
  HopCounts hop_counts(problem.network(), problem.closed());
  const std::vector<Bundle> bundles = carried_bundles(problem.demands, solution);
  for (const Bundle& bundle : bundles) {
    const Lsp lsp = lsp_of(total_demand(problem.demands, bundle), solution.assignments[bundle.front()]);
    if (!binder.bind(lsp)) {
      return std::nullopt;
    }
    add_routes(problem.network(), lsp, bundles.size(), hop_counts, result);
    result.max_stack = std::max<std::size_t>(result.max_stack, height_of(lsp.hops));
  }
  for (std::size_t position = 0; position < problem.demands.size(); ++position) {
    if (solution.assignments[position].hops.empty()) {
      add_blocked(problem.demands[position], result);
    }
  }
  result.added_labels = binder.labels();
  result.max_node_labels = binder.max_node_labels();
  return result;
}

Score score_placed(const Problem& problem, const Solution& solution, Staging& staging, std::vector<bool>& carried) {
  const Network& network = problem.network();
  const std::size_t before = problem.live.labels();
  place_solution(problem, solution, staging, carried);
  Score result{.added_labels = problem.live.labels() - before};
  for (std::size_t position = 0; position < carried.size(); ++position) {
    if (!carried[position]) {
      add_blocked(problem.demands[position], result);
    }
  }
  HopCounts hop_counts(network, problem.closed());
  for (const Staging::Staged& staged : staging.lsps()) {
    add_routes(network, staged.working.lsp(), staging.lsps().size(), hop_counts, result);
    result.max_stack = std::max(result.max_stack, staging.max_stack(staged.working.lsp()));
  }
  for (const auto& [fibre, bypass] : staging.bypasses()) {
    add_length(network, bypass.lsp().hops, result);
  }
  for (const NodeId node : network.node_ids()) {
    result.max_node_labels = std::max(result.max_node_labels, problem.live.table(node).size());
  }
  return result;
}

}  // namespace

std::vector<Occupancy::Placement> place_all(Occupancy& occupancy, std::span<const Lsp> lsps) {
  std::vector<Occupancy::Placement> placements;
  for (const Lsp& lsp : lsps) {
    auto placement = occupancy.place(lsp);
    if (!placement) {
      throw InputError(fmt::format("the LSP '{}' does not fit: {}", lsp.name, placement.error()));
    }
    placements.push_back(std::move(*placement));
  }
  return placements;
}

Demand demand_of(const Network& network, const Lsp& lsp) {
  Demand demand{lsp.name, lsp.from, lsp.to, lsp.bandwidth, {}, lsp.max_delay};
  if (lsp.protect != Protect::none) {
    demand.protect = lsp.protect;
    demand.disjoint = lsp.disjoint;
  }
  if (lsp.pinned && lsp.to.size() == 1) {
    demand.route = {lsp.from};
    for (const Hop& hop : lsp.hops) {
      demand.route.push_back(network.link(hop.link).to);
    }
  }
  return demand;
}

std::optional<std::size_t> added_labels(Occupancy& live, std::span<const Lsp> lsps) {
  const std::size_t before = live.labels();
  std::vector<Occupancy::Placement> placements;
  for (const Lsp& lsp : lsps) {
    auto placement = live.place(lsp);
    if (!placement) {
      return std::nullopt;
    }
    placements.push_back(std::move(*placement));
  }
  return live.labels() - before;
}

Score score(const Problem& problem, const Solution& solution) {
  if (const auto quick = score_if_all_fit(problem, solution)) {
    return *quick;
  }
  std::vector<bool> carried;
  Staging staging(problem, solution.bypasses);
  return score_placed(problem, solution, staging, carried);
}

Score drop_misfits(const Problem& problem, Solution& solution) {
  RouteBounds bounds = problem.bounds();
  for (std::size_t position = 0; position < problem.demands.size(); ++position) {
    const Demand& demand = problem.demands[position];
    const Assignment& assignment = solution.assignments[position];
    const auto loops = [&](const std::vector<Hop>& hops) { return has_loop(problem.network(), demand.from, hops); };
    if (routes_fault(problem, bounds, demand, assignment) || loops(assignment.hops) || loops(assignment.standby)) {
      solution.assignments[position] = {};
    }
  }
  if (const auto quick = score_if_all_fit(problem, solution)) {
    solution.bypasses.clear();
    for (Assignment& assignment : solution.assignments) {
      assignment.refusal.clear();
    }
    return *quick;
  }
  std::vector<bool> carried;
  Staging staging(problem, solution.bypasses);
  const Score result = score_placed(problem, solution, staging, carried);
  solution.bypasses = staging.bypass_lsps();
  for (std::size_t position = 0; position < carried.size(); ++position) {
    if (!carried[position]) {
      solution.assignments[position] = {};
    }
  }
  return result;
}

void explain_refusals(const Problem& problem, Router& router, Solution& solution) {
  if (std::ranges::none_of(solution.assignments,
                           [](const Assignment& assignment) { return assignment.hops.empty(); })) {
    return;
  }
  std::vector<bool> carried;
  Staging staging(problem, solution.bypasses);
  place_solution(problem, solution, staging, carried);
  Routing routing(problem);
  for (std::size_t position = 0; position < carried.size(); ++position) {
    if (carried[position]) {
      continue;
    }
    if (const auto staged = staging.place_afresh(routing, router, problem.demands[position])) {
      const Lsp& lsp = (*staged)->working.lsp();
      solution.assignments[position] = {.hops = lsp.hops, .standby = lsp.standby};
      solution.bound.reset();
    } else {
      solution.assignments[position] = {.refusal = staged.error()};
    }
  }
  solution.bypasses = staging.bypass_lsps();
}

}  // namespace gmpls
