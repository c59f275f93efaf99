#include "lib/plan/routing.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include <fmt/core.h>

namespace gmpls {
namespace {

/// Adds the part of `route` after the last node that the tree already reaches.
void graft(const Network& network, const Route& route, Lsp& tree) {
  const auto reached = [&](LinkId link) {
    return std::ranges::any_of(tree.hops,
                               [&](const Hop& hop) { return network.link(hop.link).to == network.link(link).to; });
  };
  for (auto link = std::find_if(route.rbegin(), route.rend(), reached).base(); link != route.end(); ++link) {
    tree.hops.push_back({*link});
  }
}

/// Carries each demand on the first of the bundle's LSPs that has room, or else on a new one.
void route_apart(const Problem& problem, const Bundle& bundle, Router& router, Routing& routing, Routed& routed) {
  const std::size_t first = routed.lsps.size();
  for (const std::size_t position : bundle) {
    const Demand& demand = problem.demands[position];
    const auto has_room = [&](const Hop& hop) { return routing.admits(hop.link, demand.bandwidth); };
    std::size_t carrier = first;
    while (carrier < routed.lsps.size() && !std::ranges::all_of(routed.lsps[carrier].hops, has_room)) {
      ++carrier;
    }
    if (carrier < routed.lsps.size()) {
      routing.release(routed.lsps[carrier]);
      routed.lsps[carrier].bandwidth += demand.bandwidth;
    } else if (auto lsp = routing.find(router, demand)) {
      router.routed(problem, *lsp);
      routed.lsps.push_back(std::move(*lsp));
      routed.bundles.emplace_back();
    } else {
      routed.refusals[position] = std::move(lsp.error());
      continue;
    }
    routing.reserve(routed.lsps[carrier]);
    routed.bundles[carrier].push_back(position);
  }
}

}  // namespace

std::vector<Bundle> bundle_demands(std::span<const Demand> demands) {
  struct Open {
    std::size_t bundle;
    Rate bandwidth;
  };
  std::map<std::tuple<NodeId, std::vector<NodeId>, std::vector<NodeId>>, Open> open;
  std::vector<Bundle> bundles;
  for (std::size_t position = 0; position < demands.size(); ++position) {
    const Demand& demand = demands[position];
    std::size_t bundle = bundles.size();
    if (demand.name.empty()) {
      std::vector<NodeId> leaves = demand.to;
      std::ranges::sort(leaves);
      Open& same = open.try_emplace({demand.from, std::move(leaves), demand.route}, Open{bundle}).first->second;
      same.bandwidth += demand.bandwidth;
      if (same.bandwidth > max_rate) {
        same = {bundle, demand.bandwidth};
      }
      bundle = same.bundle;
    }
    bundles.resize(std::max(bundles.size(), bundle + 1));
    bundles[bundle].push_back(position);
  }
  return bundles;
}

std::vector<Bundle> carried_bundles(std::span<const Demand> demands, const Solution& solution) {
  std::vector<Bundle> carried;
  for (const Bundle& bundle : bundle_demands(demands)) {
    const auto first = std::ssize(carried);
    for (const std::size_t position : bundle) {
      const Assignment& assignment = solution.assignments[position];
      if (assignment.hops.empty()) {
        continue;
      }
      const auto alike = std::find_if(carried.begin() + first, carried.end(), [&](const Bundle& group) {
        const Assignment& other = solution.assignments[group.front()];
        return other.hops == assignment.hops && other.sharing == assignment.sharing;
      });
      (alike == carried.end() ? carried.emplace_back() : *alike).push_back(position);
    }
  }
  return carried;
}

Demand total_demand(std::span<const Demand> demands, const Bundle& bundle) {
  Demand total = demands[bundle.front()];
  for (const std::size_t position : std::span(bundle).subspan(1)) {
    total.bandwidth += demands[position].bandwidth;
  }
  return total;
}

std::optional<std::string> route_fault(const Problem& problem, HopCounts& hop_counts, const Demand& demand,
                                       std::span<const Hop> hops) {
  std::vector<NodeId> nodes{demand.from};
  for (const Hop& hop : hops) {
    if (!hop_counts.usable(hop.link)) {
      return fmt::format("the link {} is down", problem.network().describe(hop.link));
    }
    nodes.push_back(problem.network().link(hop.link).to);
  }
  if (!demand.route.empty() && nodes != demand.route) {
    return "the method did not keep the given route";
  }
  const PlanOptions& options = problem.options;
  if (demand.route.empty() && options.max_stretch && demand.to.size() == 1 &&
      hops.size() > options.hop_limit(hop_counts.to(demand.to.front())[demand.from])) {
    return fmt::format("a route of {} hops is over the stretch limit of {}", hops.size(), *options.max_stretch);
  }
  return std::nullopt;
}

Routing::Routing(const Problem& problem)
    : problem_(problem), network_(problem.network()), hop_counts_(network_, problem.unusable) {
  for (const LinkId link : network_.link_ids()) {
    spare_.push_back(problem.live.spare(link));
  }
}

tl::expected<Lsp, std::string> Routing::find(Router& router, const Demand& demand,
                                             const std::function<bool(LinkId)>& allowed) {
  Lsp lsp{demand.name, demand.from, demand.to, demand.bandwidth, {}, Sharing::shared, !demand.route.empty()};
  const auto admitted = [&](LinkId link) { return admits(link, demand.bandwidth) && (!allowed || allowed(link)); };
  for (const NodeId leaf : demand.to) {
    const auto route = lsp.pinned ? follow(demand) : choose(router, {demand.from, leaf, demand.bandwidth, admitted});
    if (!route) {
      return tl::unexpected(route.error());
    }
    graft(network_, *route, lsp);
  }
  flatten(network_, lsp);
  return lsp;
}

void Routing::reserve(const Lsp& lsp) {
  for (const Hop& hop : lsp.hops) {
    spare_[hop.link] -= lsp.bandwidth;
  }
}

void Routing::release(const Lsp& lsp) {
  for (const Hop& hop : lsp.hops) {
    spare_[hop.link] += lsp.bandwidth;
  }
}

tl::expected<Route, std::string> Routing::follow(const Demand& demand) const {
  Route route;
  for (std::size_t hop = 1; hop < demand.route.size(); ++hop) {
    const LinkId link =
        std::ranges::min(network_.links_between(demand.route[hop - 1], demand.route[hop]), {}, [&](LinkId parallel) {
          return std::tuple(!admits(parallel, demand.bandwidth), !hop_counts_.usable(parallel),
                            network_.link(parallel).metric);
        });
    if (!hop_counts_.usable(link)) {
      return tl::unexpected(fmt::format("the link {} is down", network_.describe(link)));
    }
    if (!admits(link, demand.bandwidth)) {
      return tl::unexpected(full_link_reason(network_, link, spare_[link], demand.bandwidth));
    }
    route.push_back(link);
  }
  return route;
}

tl::expected<Route, std::string> Routing::choose(Router& router, const RouteRequest& request) {
  auto route = router.route(problem_, request);
  if (!route) {
    return tl::unexpected(obstacle(request));
  }
  const PlanOptions& options = problem_.options;
  if (!options.max_stretch) {
    return std::move(*route);
  }
  const std::uint32_t limit = options.hop_limit(hop_counts_.to(request.to)[request.from]);
  if (route->size() > limit) {
    route = cheapest_route(network_, request.from, request.to,
                           [&](LinkId link) { return request.admits(link) ? std::optional(1.0) : std::nullopt; });
  }
  if (!route || route->size() > limit) {
    return tl::unexpected(
        fmt::format("no route within the stretch limit of {} has room; {}", *options.max_stretch, obstacle(request)));
  }
  return std::move(*route);
}

std::string Routing::obstacle(const RouteRequest& request) {
  const std::string& from = network_.node(request.from).name;
  const std::string& to = network_.node(request.to).name;
  const auto passing_full_links = [&](double penalty) {
    return cheapest_route(network_, request.from, request.to, [&](LinkId link) {
      return hop_counts_.usable(link) ? std::optional(admits(link, request.bandwidth) ? 1 : penalty) : std::nullopt;
    });
  };
  // The route with the fewest full links shows the bottleneck. If it has none, it was too long.
  for (const double penalty : {static_cast<double>(network_.node_count()), 1.0}) {
    const auto route = passing_full_links(penalty);
    if (!route) {
      return fmt::format("{} is unreachable from {}{}", to, from,
                         problem_.unusable.empty() ? "" : " over the links that are up");
    }
    for (const LinkId link : *route) {
      if (!admits(link, request.bandwidth)) {
        return full_link_reason(network_, link, spare_[link], request.bandwidth);
      }
    }
  }
  return fmt::format("the router found no route from {} to {}", from, to);
}

Routed route_demands(const Problem& problem, Router& router, Routing& routing) {
  Routed routed{.refusals = std::vector<std::string>(problem.demands.size())};
  std::vector<Bundle> bundles = bundle_demands(problem.demands);
  std::ranges::stable_partition(bundles,
                                [&](const Bundle& bundle) { return !problem.demands[bundle[0]].route.empty(); });
  for (Bundle& bundle : bundles) {
    if (auto lsp = routing.find(router, total_demand(problem.demands, bundle))) {
      routing.reserve(*lsp);
      router.routed(problem, *lsp);
      routed.lsps.push_back(std::move(*lsp));
      routed.bundles.push_back(std::move(bundle));
    } else {
      route_apart(problem, bundle, router, routing, routed);
    }
  }
  return routed;
}

Solution to_solution(const Routed& routed) {
  Solution solution;
  for (const std::string& refusal : routed.refusals) {
    solution.assignments.push_back({.refusal = refusal});
  }
  for (std::size_t lsp = 0; lsp < routed.lsps.size(); ++lsp) {
    for (const std::size_t position : routed.bundles[lsp]) {
      if (routed.refusals[position].empty()) {
        solution.assignments[position] = {routed.lsps[lsp].hops, routed.lsps[lsp].sharing};
      }
    }
  }
  return solution;
}

}  // namespace gmpls
