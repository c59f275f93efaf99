#include "lib/plan/protected_routing.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace gmpls {
namespace {

Demand without_protection(Demand demand) {
  demand.protect.reset();
  return demand;
}

}  // namespace

std::optional<Route> ShortestRouter::route(const Problem& problem, const RouteRequest& request) {
  Route found = shortest_route(problem.network(), request.from, request.to, request.admits);
  return found.empty() ? std::nullopt : std::optional(std::move(found));
}

ProtectedRouting::ProtectedRouting(const Problem& problem)
    : network_(problem.network()),
      risks_(network_),
      open_(network_, problem.closed()),
      bypasses_(network_.link_count()) {}

tl::expected<Lsp, std::string> ProtectedRouting::find(Routing& routing, Router& router, const Demand& demand,
                                                      const Allowed& allowed) {
  if (demand.to.size() > 1) {
    return tl::unexpected(std::string(unprotectable_tree));
  }
  const Allowed filter = allowed ? allowed : [](LinkId /*link*/) { return true; };
  return demand.protect == Protect::path ? find_pair(routing, demand, filter)
                                         : find_repairable(routing, router, demand, filter);
}

const Route& ProtectedRouting::bypass(LinkId fibre) {
  std::optional<Route>& route = bypasses_[fibre];
  if (!route) {
    route = shortest_bypass(network_, risks_, fibre, [&](LinkId link) { return open_.usable(link); });
  }
  return *route;
}

tl::expected<Lsp, std::string> ProtectedRouting::find_pair(Routing& routing, const Demand& demand,
                                                           const Allowed& allowed) {
  RouteBounds& bounds = routing.bounds();
  const auto cost = [&](LinkId link) {
    const bool admitted = routing.admits(link, demand.bandwidth) && allowed(link);
    return admitted ? std::optional(bounds.extent(link).metric) : std::nullopt;
  };
  const PairRequest request = pair_request(bounds, demand, cost);
  const auto pair = cheapest_pair(bounds, risks_, request);
  if (!pair) {
    return tl::unexpected(pair.error().gave_up ? no_pair_reason(network_, demand, pair.error())
                                               : pair_obstacle(routing, demand, request));
  }
  const Depth last = network_.rules.last_hop_depth();
  return lsp_of(demand, {.hops = flat_hops(pair->working, last), .standby = flat_hops(pair->standby, last)});
}

// It lifts the limits one at a time, to find the one that is to blame.
std::string ProtectedRouting::pair_obstacle(Routing& routing, const Demand& demand, PairRequest request) {
  RouteBounds& bounds = routing.bounds();
  ShortestRouter router;
  if (auto single = routing.find(router, without_protection(demand)); !single) {
    return std::move(single.error());
  }
  request.cost = [&](LinkId link) -> std::optional<double> {
    if (!open_.usable(link)) {
      return std::nullopt;
    }
    return routing.admits(link, demand.bandwidth) ? 1 : network_.link_count();
  };
  const auto least_full = cheapest_pair(bounds, risks_, request);
  if (least_full) {
    for (const Route& route : {least_full->working, least_full->standby}) {
      for (const LinkId link : route) {
        if (!routing.admits(link, demand.bandwidth)) {
          return "no two disjoint routes have room; " +
                 full_link_reason(network_, link, routing.spare(link), demand.bandwidth);
        }
      }
    }
    return "no two disjoint routes keep to the links that are allowed";
  }
  if (request.standby_limit == Extent::unlimited()) {
    return no_pair_reason(network_, demand, least_full.error());
  }
  request.working_limit = request.standby_limit = Extent::unlimited();
  if (const auto unbounded = cheapest_pair(bounds, risks_, request); !unbounded) {
    return no_pair_reason(network_, demand, unbounded.error());
  }
  return fmt::format("within {}, {}", bounds.describe(standby_demand(demand)),
                     no_pair_reason(network_, demand, least_full.error()));
}

std::string no_pair_reason(const Network& network, const Demand& demand, const NoPair& failure) {
  const std::string ends =
      fmt::format("from {} to {}", network.node(demand.from).name, network.node(demand.to.front()).name);
  const std::string risks = describe(network, failure.in_the_way);
  if (failure.in_the_way.empty()) {
    return "there is no route for a standby " + ends;
  }
  if (failure.in_the_way.size() == 1) {
    return fmt::format("there are no two disjoint routes: every route {} depends on {}", ends, risks);
  }
  return fmt::format(
      "{} {}: the {} depends on {}, and no other avoids them all",
      failure.gave_up ? "a long search found no two disjoint routes" : "there are no two disjoint routes", ends,
      demand.route.empty() ? "shortest" : "given one", risks);
}

PairRequest pair_request(RouteBounds& bounds, const Demand& demand, LinkCost cost) {
  const NodeId egress = demand.to.front();
  return {.from = demand.from,
          .to = egress,
          .disjoint = demand.disjoint,
          .cost = std::move(cost),
          .given = demand.route,
          .working_limit = bounds.limit(demand, egress),
          .standby_limit = bounds.limit(standby_demand(demand), egress)};
}

tl::expected<Lsp, std::string> ProtectedRouting::find_repairable(Routing& routing, Router& router, const Demand& demand,
                                                                 const Allowed& allowed) {
  const Demand plain = without_protection(demand);
  const auto is_bare = [&](const Hop& hop) { return bypass(hop.link).empty(); };
  auto lsp = routing.find(router, plain, [&](LinkId link) { return allowed(link) && !bypass(link).empty(); });
  if (!lsp) {
    lsp = routing.find(router, plain, allowed);
  }
  if (!lsp) {
    return lsp;
  }
  // A given route is followed whatever is allowed, so it may be on the wrong one of parallel fibres.
  for (Hop& hop : lsp->hops) {
    const Link& link = network_.link(hop.link);
    for (const LinkId parallel : network_.links_between(link.from, link.to)) {
      if (lsp->pinned && is_bare(hop) && routing.admits(parallel, demand.bandwidth)) {
        hop.link = parallel;
      }
    }
  }
  if (const auto bare = std::ranges::find_if(lsp->hops, is_bare); bare != lsp->hops.end()) {
    return tl::unexpected(
        no_bypass_reason(network_, risks_, bare->link, [&](LinkId link) { return open_.usable(link); }));
  }
  if (auto fault = bound_fault(routing.bounds(), demand, lsp->hops)) {
    return tl::unexpected(std::move(*fault));
  }
  return lsp_of(demand, {lsp->hops});
}

}  // namespace gmpls
