// Two routes between the same ends that no one failure breaks together.
//
// The cheapest route may leave no partner although a pair exists, so the two are found together, as a flow of two
// units (Suurballe's method). A flow knows nothing of shared-risk groups, bounds or a given route. With those the
// problem is NP-hard, and where the flow's answer breaks one, a branch-and-bound search takes over.
#pragma once

#include <span>
#include <vector>

#include <tl/expected.hpp>

#include "lib/network/risks.h"
#include "lib/network/route_bounds.h"

namespace gmpls {

struct RoutePair {
  Route working;
  Route standby;
};

struct PairRequest {
  NodeId from{};
  NodeId to{};
  Disjoint disjoint = Disjoint::link;
  LinkCost cost;
  /// Every node of the working route, or empty if it is free. It is then the cheaper of the two.
  std::span<const NodeId> given;
  Extent working_limit = Extent::unlimited();
  Extent standby_limit = Extent::unlimited();
};

struct NoPair {
  /// Risks of the cheapest working route, of which every standby would share one. If it is one alone, no route
  /// avoids it. Empty if there is not even one route for each of the two.
  std::vector<Risk> in_the_way;
  /// The search ended before it had ruled out every pair.
  bool gave_up = false;
};

/// The pair of least total cost. A search that grows long returns the best that it has found.
tl::expected<RoutePair, NoPair> cheapest_pair(RouteBounds& bounds, const RiskMap& risks, const PairRequest& request);

}  // namespace gmpls
