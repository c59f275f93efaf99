#pragma once

#include <optional>
#include <string>

#include <tl/expected.hpp>

#include "lib/network/disjoint_routes.h"
#include "lib/plan/protection.h"
#include "lib/plan/routing.h"

namespace gmpls {

/// The least metric over the links that have room.
class ShortestRouter : public Router {
 public:
  std::optional<Route> route(const Problem& problem, const RouteRequest& request) override;
};

/// For the demand's two routes, within its bounds.
PairRequest pair_request(RouteBounds& bounds, const Demand& demand, LinkCost cost);
/// Names the link, node or group that is in the way.
std::string no_pair_reason(const Network& network, const Demand& demand, const NoPair& failure);

/// The part of a Routing that serves protected demands, and says what is in the way of those that it cannot.
class ProtectedRouting {
 public:
  using Allowed = std::function<bool(LinkId)>;

  explicit ProtectedRouting(const Problem& problem);

  /// As Routing::find. Under path protection it is the shortest disjoint pair, whatever the router. Under local
  /// protection it is a route whose every link can have a bypass.
  tl::expected<Lsp, std::string> find(Routing& routing, Router& router, const Demand& demand, const Allowed& allowed);

  /// Over the links that are open, full or not. Empty if there is none.
  const Route& bypass(LinkId fibre);

 private:
  tl::expected<Lsp, std::string> find_pair(Routing& routing, const Demand& demand, const Allowed& allowed);
  tl::expected<Lsp, std::string> find_repairable(Routing& routing, Router& router, const Demand& demand,
                                                 const Allowed& allowed);
  std::string pair_obstacle(Routing& routing, const Demand& demand, PairRequest request);

  const Network& network_;
  RiskMap risks_;
  HopCounts open_;
  IdVector<LinkId, std::optional<Route>> bypasses_;
};

}  // namespace gmpls
