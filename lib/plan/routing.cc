#include "lib/plan/routing.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include <fmt/core.h>

#include "lib/labels/hash_index.h"
#include "lib/plan/protected_routing.h"

namespace gmpls {
namespace {

/// Adds the part of `route` after the last node that the tree already reaches.
void graft(const Network& network, const Route& route, Lsp& tree) {
  const auto reached = [&](LinkId link) {
    return std::ranges::any_of(tree.hops,
                               [&](const Hop& hop) { return network.link(hop.link).to == network.link(link).to; });
  };
  tree.hops.reserve(route.size());
  for (auto link = std::find_if(route.rbegin(), route.rend(), reached).base(); link != route.end(); ++link) {
    tree.hops.push_back({*link});
  }
}

/// Equal for demands that may share an LSP, in whatever order they list their leaves.
std::uint64_t bundle_hash(const Demand& demand) {
  constexpr std::uint64_t odd_multiplier = 0x9e3779b97f4a7c15;
  std::uint64_t hash = raw(demand.from);
  for (const NodeId leaf : demand.to) {
    const std::uint64_t spread = (raw(leaf) + 1ULL) * odd_multiplier;
    hash += spread ^ spread >> 29U;
  }
  for (const NodeId node : demand.route) {
    hash = hash * odd_multiplier + raw(node);
  }
  return hash + std::hash<double>()(demand.max_delay.value_or(0));
}

bool may_share_an_lsp(const Demand& one, const Demand& other) {
  return one.from == other.from && std::ranges::is_permutation(one.to, other.to) && one.route == other.route &&
         one.max_delay == other.max_delay && one.protection() == other.protection() && one.disjoint == other.disjoint;
}

/// Carries each demand on the first of the bundle's LSPs that has room, or else on a new one.
void route_apart(const Problem& problem, const Bundle& bundle, Router& router, Routing& routing, Routed& routed) {
  const std::size_t first = routed.lsps.size();
  for (const std::size_t position : bundle) {
    const Demand& demand = problem.demands[position];
    const auto has_room = [&](const Hop& hop) { return routing.admits(hop.link, demand.bandwidth); };
    std::size_t carrier = first;
    while (carrier < routed.lsps.size() && !(std::ranges::all_of(routed.lsps[carrier].hops, has_room) &&
                                             std::ranges::all_of(routed.lsps[carrier].standby, has_room))) {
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
  std::vector<Bundle> bundles;
  std::vector<Rate> bandwidths;
  // The latest bundle of each kind of unnamed demand.
  HashIndex<std::uint32_t> open;
  for (std::size_t position = 0; position < demands.size(); ++position) {
    const Demand& demand = demands[position];
    auto bundle = static_cast<std::uint32_t>(bundles.size());
    if (demand.name.empty()) {
      const std::uint64_t hash = bundle_hash(demand);
      std::uint32_t* same =
          open.find(hash, [&](std::uint32_t known) { return may_share_an_lsp(demands[bundles[known][0]], demand); });
      if (same == nullptr) {
        open.insert(hash, bundle);
      } else if (bandwidths[*same] + demand.bandwidth > max_rate) {
        *same = bundle;
      } else {
        bundle = *same;
      }
    }
    if (bundle == bundles.size()) {
      bundles.emplace_back();
      bandwidths.emplace_back();
    }
    bundles[bundle].push_back(position);
    bandwidths[bundle] += demand.bandwidth;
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
        return other.hops == assignment.hops && other.sharing == assignment.sharing &&
               other.standby == assignment.standby;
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

std::optional<std::string> bound_fault(RouteBounds& bounds, const Demand& demand, std::span<const Hop> hops) {
  if (hops.empty() || !bounds.binds(demand)) {
    return std::nullopt;
  }
  const Network& network = bounds.network();
  const Lsp lsp{.from = demand.from, .to = demand.to, .hops = {hops.begin(), hops.end()}};
  for (const NodeId egress : demand.to) {
    Extent extent;
    for (const LinkId link : route_to(network, lsp, egress)) {
      extent += bounds.extent(link);
    }
    if (auto fault = bounds.fault(demand, egress, extent)) {
      return fault;
    }
  }
  return std::nullopt;
}

std::optional<std::string> route_fault(const Problem& problem, RouteBounds& bounds, const Demand& demand,
                                       std::span<const Hop> hops) {
  for (const Hop& hop : hops) {
    if (!bounds.is_up(hop.link)) {
      return fmt::format("the link {} is down", problem.network().describe(hop.link));
    }
    if (std::ranges::find(problem.avoided, hop.link) != problem.avoided.end()) {
      return fmt::format("the link {} must be avoided", problem.network().describe(hop.link));
    }
  }
  const auto end_of = [&](const Hop& hop) { return problem.network().link(hop.link).to; };
  if (!demand.route.empty() && (demand.route.front() != demand.from ||
                                !std::ranges::equal(hops, std::span(demand.route).subspan(1), {}, end_of))) {
    return "the method did not keep the given route";
  }
  return bound_fault(bounds, demand, hops);
}

std::optional<std::string> route_fault(const Problem& problem, HopCounts& /*hop_counts*/, const Demand& demand,
                                       std::span<const Hop> hops) {
  RouteBounds bounds = problem.bounds();
  return route_fault(problem, bounds, demand, hops);
}

Routing::Routing(const Problem& problem)
    : problem_(problem),
      network_(problem.network()),
      hop_counts_(network_, problem.closed()),
      bounds_(problem.bounds()) {
  for (const LinkId link : network_.link_ids()) {
    spare_.push_back(problem.live.spare(link));
  }
}

tl::expected<Lsp, std::string> Routing::find(Router& router, const Demand& demand,
                                             const std::function<bool(LinkId)>& allowed) {
  if (demand.protection() != Protect::none) {
    if (!protected_) {
      protected_ = std::make_shared<ProtectedRouting>(problem_);
    }
    return protected_->find(*this, router, demand, allowed);
  }
  Lsp lsp{demand.name,     demand.from,           demand.to,       demand.bandwidth, {},
          Sharing::shared, !demand.route.empty(), demand.max_delay};
  const auto admitted = [&](LinkId link) { return admits(link, demand.bandwidth) && (!allowed || allowed(link)); };
  for (const NodeId leaf : demand.to) {
    const auto route =
        lsp.pinned ? keep_given(demand) : choose(router, demand, {demand.from, leaf, demand.bandwidth, admitted});
    if (!route) {
      return tl::unexpected(route.error());
    }
    graft(network_, *route, lsp);
  }
  // A branch that is grafted on takes the tree's way to the fork, which may be longer than its own was.
  if (auto fault = demand.to.size() > 1 ? bound_fault(bounds_, demand, lsp.hops) : std::nullopt) {
    auto direct = direct_tree(demand, admitted);
    if (!direct) {
      return tl::unexpected(std::move(*fault));
    }
    lsp.hops = std::move(*direct);
  }
  flatten(network_, lsp);
  return lsp;
}

void Routing::reserve(const Lsp& lsp) {
  for (const Hop& hop : lsp.hops) {
    spare_[hop.link] -= lsp.bandwidth;
  }
  for (const Hop& hop : lsp.standby) {
    spare_[hop.link] -= lsp.bandwidth;
  }
}

void Routing::release(const Lsp& lsp) {
  for (const Hop& hop : lsp.hops) {
    spare_[hop.link] += lsp.bandwidth;
  }
  for (const Hop& hop : lsp.standby) {
    spare_[hop.link] += lsp.bandwidth;
  }
}

tl::expected<Route, std::string> Routing::follow(const Demand& demand, Measure among_parallel) {
  Route route;
  for (std::size_t hop = 1; hop < demand.route.size(); ++hop) {
    const LinkId link =
        std::ranges::min(network_.links_between(demand.route[hop - 1], demand.route[hop]), {}, [&](LinkId parallel) {
          return std::tuple(!admits(parallel, demand.bandwidth), !hop_counts_.usable(parallel),
                            bounds_.extent(parallel).*among_parallel);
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

tl::expected<Route, std::string> Routing::keep_given(const Demand& demand) {
  std::optional<std::string> fault;
  for (const Measure among_parallel : {&Extent::metric, &Extent::delay}) {
    auto route = follow(demand, among_parallel);
    if (!route || !bounds_.binds(demand)) {
      return route;
    }
    fault = bounds_.fault(demand, demand.to.front(), extent_of(network_, *route));
    if (!fault) {
      return route;
    }
  }
  return tl::unexpected(std::move(*fault));
}

tl::expected<Route, std::string> Routing::choose(Router& router, const Demand& demand, const RouteRequest& request) {
  if (!bounds_.binds(demand) || hop_counts_.to(request.to)[request.from] == HopCounts::unreachable) {
    auto route = router.route(problem_, request);
    if (!route) {
      return tl::unexpected(obstacle(request));
    }
    return std::move(*route);
  }
  const Extent limit = bounds_.limit(demand, request.to);
  auto route = router.route(problem_, request);
  if (!route || !extent_of(network_, *route).within(limit)) {
    route = bounds_.cheapest_within(request.from, request.to, limit, [&](LinkId link) {
      return request.admits(link) ? std::optional(bounds_.extent(link).metric) : std::nullopt;
    });
  }
  if (!route) {
    return tl::unexpected(obstacle_within_bounds(demand, request));
  }
  return std::move(*route);
}

/// A tree of the routes that are shortest in one measure, if some such tree keeps every bound.
std::optional<std::vector<Hop>> Routing::direct_tree(const Demand& demand, const Admits& admitted) {
  for (const Measure measure : {&Extent::metric, &Extent::delay, &Extent::hops}) {
    const auto cost = [&](LinkId link) {
      const double size = bounds_.extent(link).*measure;
      return admitted(link) && size != Extent::endless ? std::optional(size) : std::nullopt;
    };
    Lsp tree;
    const bool reaches_all = std::ranges::all_of(demand.to, [&](NodeId leaf) {
      const auto route = cheapest_route(network_, demand.from, leaf, cost);
      graft(network_, route.value_or(Route()), tree);
      return route.has_value();
    });
    if (reaches_all && !bound_fault(bounds_, demand, tree.hops)) {
      return std::move(tree.hops);
    }
  }
  return std::nullopt;
}

std::string Routing::obstacle_within_bounds(const Demand& demand, const RouteRequest& request) {
  if (auto reason = bounds_.out_of_reach(demand, request.to)) {
    return std::move(*reason);
  }
  const auto least_full =
      bounds_.cheapest_within(request.from, request.to, bounds_.limit(demand, request.to), [&](LinkId link) {
        return hop_counts_.usable(link) ? std::optional(admits(link, request.bandwidth) ? 0.0 : 1.0) : std::nullopt;
      });
  for (const LinkId link : least_full.value_or(Route())) {
    if (!admits(link, request.bandwidth)) {
      return fmt::format("no route within {} has room; {}", bounds_.describe(demand),
                         full_link_reason(network_, link, spare_[link], request.bandwidth));
    }
  }
  return fmt::format("no route from {} to {} is within {}", network_.node(request.from).name,
                     network_.node(request.to).name, bounds_.describe(demand));
}

std::string Routing::obstacle(const RouteRequest& request) {
  const std::string& from = network_.node(request.from).name;
  const std::string& to = network_.node(request.to).name;
  const auto passing_full_links = [&](double penalty) {
    return cheapest_route(network_, request.from, request.to, [&](LinkId link) {
      return hop_counts_.usable(link) ? std::optional(admits(link, request.bandwidth) ? 1 : penalty) : std::nullopt;
    });
  };
  // The route with the fewest full links shows the bottleneck. If that has none, the shortest route is tried.
  for (const double penalty : {static_cast<double>(network_.node_count()), 1.0}) {
    const auto route = passing_full_links(penalty);
    if (!route) {
      return fmt::format("{} is unreachable from {}{}", to, from,
                         problem_.closed().empty() ? "" : " over the links that are up");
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
  routed.lsps.reserve(bundles.size());
  routed.bundles.reserve(bundles.size());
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

Solution to_solution(const Routed& routed) { return to_solution(Routed(routed)); }

Solution to_solution(Routed&& routed) {
  Routed taken = std::move(routed);
  Solution solution{std::vector<Assignment>(taken.refusals.size())};
  for (std::size_t position = 0; position < taken.refusals.size(); ++position) {
    solution.assignments[position].refusal = std::move(taken.refusals[position]);
  }
  for (std::size_t number = 0; number < taken.lsps.size(); ++number) {
    Lsp& lsp = taken.lsps[number];
    const Assignment* first = nullptr;
    for (const std::size_t position : taken.bundles[number]) {
      Assignment& assignment = solution.assignments[position];
      if (!assignment.refusal.empty()) {
        continue;
      }
      if (first == nullptr) {
        assignment = {std::move(lsp.hops), lsp.sharing, {}, std::move(lsp.standby)};
        first = &assignment;
      } else {
        assignment = *first;
      }
    }
  }
  return solution;
}

}  // namespace gmpls
