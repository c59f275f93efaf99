#include "lib/plan/trial.h"

#include <algorithm>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/plan/routing.h"

namespace gmpls {
namespace {

/// Places what fits, and marks those demands as carried.
std::vector<Occupancy::Placement> place_solution(const Problem& problem, const Solution& solution,
                                                 std::vector<bool>& carried) {
  carried.assign(problem.demands.size(), false);
  std::vector<Occupancy::Placement> placements;
  for (const Bundle& bundle : carried_bundles(problem.demands, solution)) {
    const Demand demand = total_demand(problem.demands, bundle);
    const Assignment& assignment = solution.assignments[bundle.front()];
    if (auto placement = problem.live.place({{},
                                             demand.from,
                                             demand.to,
                                             demand.bandwidth,
                                             assignment.hops,
                                             assignment.sharing,
                                             !demand.route.empty()})) {
      placements.push_back(std::move(*placement));
      for (const std::size_t position : bundle) {
        carried[position] = true;
      }
    }
  }
  return placements;
}

Score score_placed(const Problem& problem, const Solution& solution, std::vector<bool>& carried) {
  const std::size_t before = problem.live.labels();
  const auto placements = place_solution(problem, solution, carried);
  Score result{.added_labels = problem.live.labels() - before};
  for (std::size_t position = 0; position < carried.size(); ++position) {
    if (!carried[position]) {
      ++result.blocked;
      result.blocked_bandwidth += static_cast<double>(problem.demands[position].bandwidth.bps);
    }
  }
  HopCounts hop_counts(problem.network(), problem.closed());
  for (const Occupancy::Placement& placement : placements) {
    if (const Lsp& lsp = placement.lsp(); !lsp.pinned && lsp.to.size() == 1) {
      const double stretch = static_cast<double>(lsp.hops.size()) / hop_counts.to(lsp.to.front())[lsp.from];
      result.mean_stretch += (stretch - 1) / static_cast<double>(placements.size());
    }
    for (const Hop& hop : placement.lsp().hops) {
      result.metric += problem.network().metric(hop.link);
    }
    result.hops += placement.lsp().hops.size();
    result.max_stack =
        std::max<std::size_t>(result.max_stack, std::ranges::max(placement.lsp().hops, {}, &Hop::depth).depth);
  }
  for (const NodeId node : problem.network().node_ids()) {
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
  std::vector<bool> carried;
  return score_placed(problem, solution, carried);
}

Score drop_misfits(const Problem& problem, Solution& solution) {
  RouteBounds bounds = problem.bounds();
  for (std::size_t position = 0; position < problem.demands.size(); ++position) {
    const Demand& demand = problem.demands[position];
    const Lsp lsp{.from = demand.from, .to = demand.to, .hops = solution.assignments[position].hops};
    if (route_fault(problem, bounds, demand, lsp.hops) || has_loop(problem.network(), lsp)) {
      solution.assignments[position] = {};
    }
  }
  std::vector<bool> carried;
  const Score result = score_placed(problem, solution, carried);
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
  auto placements = place_solution(problem, solution, carried);
  Routing routing(problem);
  for (std::size_t position = 0; position < carried.size(); ++position) {
    if (carried[position]) {
      continue;
    }
    auto placement = routing.find(router, problem.demands[position]).and_then([&](const Lsp& lsp) {
      return problem.live.place(lsp);
    });
    if (placement) {
      solution.assignments[position] = {placement->lsp().hops};
      solution.bound.reset();
      routing.reserve(placement->lsp());
      placements.push_back(std::move(*placement));
    } else {
      solution.assignments[position] = {.refusal = std::move(placement.error())};
    }
  }
}

}  // namespace gmpls
