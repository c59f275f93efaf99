#include "plugins/optimiser/terrain.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "lib/plan/protected_routing.h"
#include "plugins/methods.h"

namespace gmpls::optimiser {
namespace {

std::vector<LinkId> turned_round(std::vector<LinkId> links) {
  std::ranges::transform(links, links.begin(), opposite);
  return links;
}

}  // namespace

Terrain::Terrain(const Problem& planned, const Solution& start)
    : problem(planned),
      network(planned.network()),
      risks(network),
      hop_counts_(network, turned_round(planned.closed())),
      bounds_(planned.bounds()),
      least_(network.node_count()) {
  uneven_metrics = metrics_differ(network);
  bounds_delay_ = network.rules.extra_delay || std::ranges::any_of(problem.demands, [](const Demand& demand) {
                    return demand.max_delay.has_value();
                  });
  add_spaces();
  Routing alone(problem);
  const auto router = make_cspf();
  // Unlike a bundle, a commodity may mix names: each named demand still becomes an LSP of its own.
  std::map<std::tuple<bool, NodeId, std::vector<NodeId>, std::vector<NodeId>, Route, std::optional<double>, Protect,
                      Disjoint>,
           std::size_t>
      known;
  for (std::size_t position = 0; position < problem.demands.size(); ++position) {
    const Demand& demand = problem.demands[position];
    Lsp first = start.assignments.empty() ? Lsp() : lsp_of(demand, start.assignments[position]);
    if (first.hops.empty()) {
      first = alone.find(*router, demand).value_or(Lsp());
    }
    const std::vector<Hop>& hops = first.hops;
    Route tree(demand.to.size() > 1 ? hops.size() : 0);
    std::transform(hops.begin(), hops.begin() + std::ssize(tree), tree.begin(),
                   [](const Hop& hop) { return hop.link; });
    const auto [found, added] = known.try_emplace({hops.empty(), demand.from, demand.to, demand.route, tree,
                                                   demand.max_delay, demand.protection(), demand.disjoint},
                                                  commodities.size());
    if (added) {
      commodities.push_back(
          {.legs = hops.empty() || !tree.empty() ? tree_legs(demand, hops) : single_leg(demand),
           .protect = demand.protection(),
           .disjoint = demand.disjoint,
           .known_pair = first.standby.empty() ? RoutePair() : RoutePair{links_of(hops), links_of(first.standby)}});
    }
    hopeless += hops.empty() ? 1 : 0;
    commodities[found->second].demands.push_back(position);
    commodities[found->second].bandwidth += demand.bandwidth;
  }
  for (Commodity& commodity : commodities) {
    std::ranges::stable_sort(commodity.demands, std::greater(), [&](std::size_t demand) { return bandwidth(demand); });
  }
  add_twins();
  first_bypass = static_cast<CommodityId>(commodities.size());
  if (std::ranges::count(commodities, Protect::local, &Commodity::protect) > 0) {
    add_bypasses();
  }
}

void Terrain::add_twins() {
  const std::size_t count = commodities.size();
  for (CommodityId working = 0; working < count; ++working) {
    if (commodities[working].known_pair.standby.empty()) {
      continue;
    }
    Commodity standby = commodities[working];
    standby.legs = single_leg(standby_demand(problem.demands[standby.demands.front()]));
    standby.twin = working;
    standby.is_standby = true;
    commodities[working].twin = static_cast<CommodityId>(commodities.size());
    commodities.push_back(std::move(standby));
    has_twins = true;
  }
}

void Terrain::add_bypasses() {
  const auto live = live_repairs(problem.live, problem.unusable);
  ProtectedRouting routing(problem);
  for (const LinkId fibre : network.link_ids()) {
    const auto hops = static_cast<std::uint32_t>(routing.bypass(fibre).size());
    const Repair& repair = repairs.emplace_back(Repair{live[fibre], hops});
    Commodity& commodity = commodities.emplace_back(Commodity{.bypass_of = fibre});
    if (hops == 0) {
      continue;
    }
    least_bypass_height = std::min(least_bypass_height, repair.least_height());
    const NodeId from = fibres[fibre].from;
    commodity.legs = {{.from = from,
                       .to = fibres[fibre].to,
                       .ends_bare = true,
                       .fewest_hops = hops,
                       .hops_from_start = &hop_counts_.to(from),
                       .least_from_start = &least_from(from)}};
  }
}

void Terrain::add_spaces() {
  const bool per_fibre = network.rules.label_space == LabelSpace::per_fibre;
  space_nodes.resize(per_fibre ? network.link_count() : network.node_count());
  space_links.resize(space_nodes.size());
  node_spaces.resize(network.node_count());
  double greatest = std::numeric_limits<double>::min();
  for (const LinkId id : network.link_ids()) {
    greatest = std::max(greatest, bounds_.extent(id).metric);
  }
  constexpr int precision_bits = 32;
  metric_unit = std::ldexp(1, std::ilogb(greatest) - precision_bits);
  for (const LinkId id : network.link_ids()) {
    const Link& link = network.link(id);
    const Place space = per_fibre ? raw(id) : raw(link.to);
    fibres.push_back(
        {link.from, link.to, space, bounds_.extent(id), std::llround(bounds_.extent(id).metric / metric_unit)});
    spare.push_back(hop_counts_.usable(opposite(id)) ? problem.live.spare(id) : Rate{-1});
    if (space_links[space].empty()) {
      space_nodes[space] = link.to;
      node_spaces[link.to].push_back(space);
    }
    space_links[space].push_back(id);
  }
}

std::vector<Leg> Terrain::single_leg(const Demand& demand) {
  Leg leg{.from = demand.from, .to = demand.to.front(), .ends_bare = network.rules.php, .route = demand.route};
  leg.limit = bounds_.limit(demand, leg.to);
  leg.least_from_start = &least_from(leg.from);
  if (!leg.route.empty()) {
    leg.fewest_hops = static_cast<std::uint32_t>(leg.route.size() - 1);
    return {leg};
  }
  leg.hops_from_start = &hop_counts_.to(leg.from);
  leg.fewest_hops = (*leg.hops_from_start)[leg.to];
  return {leg};
}

const IdVector<NodeId, Extent>& Terrain::least_from(NodeId source) {
  IdVector<NodeId, Extent>& least = least_[source];
  if (!least.empty()) {
    return least;
  }
  least.resize(network.node_count());
  for (const NodeId node : network.node_ids()) {
    const double hops = hop_counts_.to(source)[node];
    least[node] = {hops, uneven_metrics ? bounds_.least_from(source, &Extent::metric)[node] : hops * network.metric({}),
                   bounds_delay_ ? bounds_.least_from(source, &Extent::delay)[node] : 0};
  }
  return least;
}

std::vector<Leg> Terrain::tree_legs(const Demand& demand, const std::vector<Hop>& hops) {
  const Lsp tree{.from = demand.from, .to = demand.to, .hops = hops};
  std::vector<Leg> legs;
  for (const auto& piece : pieces(network, tree)) {
    Leg& leg = legs.emplace_back(Leg{.from = fibres[tree.hops[piece.front()].link].from});
    leg.route = {leg.from};
    Extent extent;
    for (const std::size_t hop : piece) {
      leg.route.push_back(fibres[tree.hops[hop].link].to);
      extent += fibres[tree.hops[hop].link].extent;
    }
    leg.least_from_start = &least_from(leg.from);
    // The tree keeps its bounds as long as no piece moves to a longer parallel fibre.
    const Extent whole = bounds_.limit(demand, demand.to.front());
    for (const Measure measure : all_measures) {
      constexpr double rounding = 1 + 1e-12;
      leg.limit.*measure = whole.*measure == Extent::endless ? Extent::endless : extent.*measure * rounding;
    }
    leg.to = leg.route.back();
    leg.fewest_hops = static_cast<std::uint32_t>(piece.size());
    leg.branches = std::ranges::any_of(tree.hops, [&](const Hop& hop) { return fibres[hop.link].from == leg.to; });
    leg.ends_bare = network.rules.php && !leg.branches;
  }
  return legs;
}

}  // namespace gmpls::optimiser
