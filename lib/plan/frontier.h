// The trade between labels, stack depth, link load and delay: plans under a grid of limits, less those that
// another beats.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "lib/plan/registry.h"
#include "lib/plan/summary.h"

namespace gmpls {

struct FrontierGrid {
  /// Every stack limit from one up to this is tried.
  Depth deepest_stack = 3;
  /// The load limits that are tried, from the least that shortest routes can keep up to none.
  std::uint32_t loads = 5;
  /// The limits on extra delay that are tried besides, from zero up, where every link has a delay.
  std::uint32_t delays = 4;
};

struct FrontierPoint {
  /// With the rules and the capacities that it was planned under.
  Network network;
  Plan plan;
  Summary summary;
};

/// By stack, and then by load. Each carries as much as any does. The network's own capacities and budgets always
/// hold. A time limit is for the whole grid, and a count of iterations for each plan. Once interrupted, it returns
/// what it has. Throws InputError as `make_plan` does.
std::vector<FrontierPoint> find_frontier(const Registry& registry, std::string_view method, const Network& network,
                                         const std::vector<Demand>& demands, const FrontierGrid& grid,
                                         const PlanOptions& options);

}  // namespace gmpls
