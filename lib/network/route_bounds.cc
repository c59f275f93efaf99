#include "lib/network/route_bounds.h"

#include <algorithm>
#include <queue>
#include <tuple>
#include <utility>

#include <fmt/format.h>

#include "lib/network/input_error.h"

namespace gmpls {
namespace {

/// A route that is exactly at its limit must pass, in whatever order its links were added up.
double with_rounding(double limit) {
  constexpr double rounding = 1e-9;
  return std::min(limit * (1 + rounding), std::numeric_limits<double>::max());
}

}  // namespace

Extent extent_of(const Network& network, LinkId link) {
  return {1, network.metric(link), network.delay(link).value_or(Extent::endless)};
}

Extent extent_of(const Network& network, std::span<const LinkId> route) {
  Extent sum;
  for (const LinkId link : route) {
    sum += extent_of(network, link);
  }
  return sum;
}

RouteBounds::RouteBounds(const Network& network, std::span<const LinkId> down, std::optional<double> max_stretch)
    : network_(network),
      max_stretch_(max_stretch ? max_stretch : network.rules.max_stretch),
      up_(network.link_count(), true) {
  for (const LinkId link : down) {
    up_[link] = false;
  }
}

const Extent& RouteBounds::extent(LinkId link) {
  while (extents_.size() < network_.link_count()) {
    extents_.push_back(extent_of(network_, static_cast<LinkId>(extents_.size())));
  }
  return extents_[link];
}

const IdVector<NodeId, double>& RouteBounds::least_from(NodeId source, Measure measure) {
  auto& by_source = least_[std::ranges::find(all_measures, measure) - all_measures.begin()];
  by_source.resize(network_.node_count());
  IdVector<NodeId, double>& least = by_source[source];
  if (!least.empty()) {
    return least;
  }
  least.assign(network_.node_count(), Extent::endless);
  std::priority_queue<std::pair<double, NodeId>, std::vector<std::pair<double, NodeId>>, std::greater<>> queue;
  queue.emplace(least[source] = 0, source);
  while (!queue.empty()) {
    const auto [distance, node] = queue.top();
    queue.pop();
    if (distance > least[node]) {
      continue;
    }
    for (const LinkId link : network_.out_links(node)) {
      const NodeId next = network_.link(link).to;
      if (const double offered = distance + extent(link).*measure; up_[link] && offered < least[next]) {
        queue.emplace(least[next] = offered, next);
      }
    }
  }
  return least;
}

bool RouteBounds::binds(const Demand& demand) const {
  return demand.max_delay || (demand.route.empty() && (max_stretch_ || network_.rules.extra_delay));
}

Extent RouteBounds::limit(const Demand& demand, NodeId egress) {
  Extent most = Extent::unlimited();
  if (demand.max_delay) {
    most.delay = with_rounding(*demand.max_delay);
  }
  if (!demand.route.empty()) {
    return most;
  }
  if (const auto extra = network_.rules.extra_delay) {
    most.delay = std::min(most.delay, with_rounding(least_from(demand.from, &Extent::delay)[egress] + *extra));
  }
  if (max_stretch_) {
    const Measure measure = network_.rules.stretch_by == StretchBy::hops ? &Extent::hops : &Extent::metric;
    most.*measure = with_rounding(least_from(demand.from, measure)[egress] * *max_stretch_);
  }
  return most;
}

std::optional<std::string> RouteBounds::fault(const Demand& demand, NodeId egress, const Extent& route) {
  const Extent most = limit(demand, egress);
  if (route.hops > most.hops) {
    return fmt::format("a route of {} hops is over the stretch limit of {}", route.hops, *max_stretch_);
  }
  if (route.metric > most.metric) {
    return fmt::format("a route of metric {:g} is over the stretch limit of {}", route.metric, *max_stretch_);
  }
  if (route.delay <= most.delay) {
    return std::nullopt;
  }
  if (route.delay == Extent::endless) {
    return fmt::format("a link of the route has no known delay, so it cannot keep {}", describe(demand));
  }
  if (demand.max_delay && route.delay > with_rounding(*demand.max_delay)) {
    return fmt::format("a route of {:.3f} ms is over the demand's max_delay of {} ms", route.delay, *demand.max_delay);
  }
  return fmt::format("a route that is {:.3f} ms slower than the fastest is over the extra delay limit of {} ms",
                     route.delay - least_from(demand.from, &Extent::delay)[egress], *network_.rules.extra_delay);
}

std::string RouteBounds::describe(const Demand& demand) const {
  std::vector<std::string> bounds;
  if (demand.max_delay) {
    bounds.push_back(fmt::format("the demand's max_delay of {} ms", *demand.max_delay));
  }
  if (demand.route.empty() && network_.rules.extra_delay) {
    bounds.push_back(fmt::format("the extra delay limit of {} ms", *network_.rules.extra_delay));
  }
  if (demand.route.empty() && max_stretch_) {
    bounds.push_back(fmt::format("the stretch limit of {}", *max_stretch_));
  }
  return fmt::format("{}", fmt::join(bounds, " and "));
}

std::optional<std::string> RouteBounds::out_of_reach(const Demand& demand, NodeId egress) {
  const double fastest = least_from(demand.from, &Extent::delay)[egress];
  if (fastest <= limit(demand, egress).delay) {
    return std::nullopt;
  }
  const std::string& from = network_.node(demand.from).name;
  const std::string& to = network_.node(egress).name;
  if (fastest == Extent::endless) {
    return fmt::format("no route from {} to {} has a known delay, so none can keep {}", from, to, describe(demand));
  }
  return fmt::format("the fastest route from {} to {} takes {:.3f} ms, which is over the demand's max_delay of {} ms",
                     from, to, fastest, *demand.max_delay);
}

Extent RouteBounds::least_between(NodeId source, NodeId node, const Extent& limit) {
  Extent least;
  for (const Measure measure : all_measures) {
    least.*measure = limit.*measure == Extent::endless ? 0 : least_from(source, measure)[node];
  }
  return least;
}

// This grows partial routes backwards from the egress, cheapest first. One is extended from a node only if it beats, in
// some bounded measure, every cheaper one that was extended from there. That also rules out loops.
std::optional<Route> RouteBounds::cheapest_within(NodeId from, NodeId to, const Extent& limit, const LinkCost& cost) {
  struct End {
    NodeId node;
    LinkId link;
    std::size_t rest;
    Extent extent;
  };
  using Queued = std::tuple<double, double, std::size_t>;
  std::vector<End> ends{{to, {}, 0, {}}};
  IdVector<NodeId, std::vector<Extent>> followed(network_.node_count());
  const auto is_beaten = [&](const End& end) {
    return std::ranges::any_of(followed[end.node],
                               [&](const Extent& earlier) { return earlier.as_short_as(end.extent, limit); });
  };
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue;
  for (queue.emplace(0, 0, 0); !queue.empty();) {
    const auto [price, hops, position] = queue.top();
    queue.pop();
    const End end = ends[position];
    if (end.node == from) {
      Route route;
      for (std::size_t at = position; at != 0; at = ends[at].rest) {
        route.push_back(ends[at].link);
      }
      return route;
    }
    if (is_beaten(end)) {
      continue;
    }
    followed[end.node].push_back(end.extent);
    for (const LinkId out : network_.out_links(end.node)) {
      const LinkId link = opposite(out);
      const End longer{network_.link(link).from, link, position, end.extent + extent(link)};
      if (!up_[link] || !(longer.extent + least_between(from, longer.node, limit)).within(limit) || is_beaten(longer)) {
        continue;
      }
      if (const auto step = cost(link)) {
        queue.emplace(price + *step, hops + 1, ends.size());
        ends.push_back(longer);
      }
    }
  }
  return std::nullopt;
}

bool metrics_differ(const Network& network) {
  for (const LinkId link : network.link_ids()) {
    if (network.metric(link) != network.metric(LinkId{0})) {
      return true;
    }
  }
  return false;
}

bool knows_every_delay(const Network& network) {
  for (const LinkId link : network.link_ids()) {
    if (!network.delay(link)) {
      return false;
    }
  }
  return true;
}

void check_distances(const Network& network, std::span<const Demand> demands) {
  const bool by_length = network.rules.metric == RouteMetric::length;
  const bool by_delay = network.rules.extra_delay ||
                        std::ranges::any_of(demands, [](const Demand& demand) { return demand.max_delay.has_value(); });
  for (const LinkId link : network.link_ids()) {
    if (by_length && !network.length(link)) {
      throw InputError(fmt::format(
          "the metric 'length' needs the length of every link, and {} has none; give it a length, or its ends a "
          "longitude and latitude",
          network.describe(link)));
    }
    if (by_delay && !network.delay(link)) {
      throw InputError(fmt::format(
          "{} needs the delay of every link, and {} has none; give it a delay or a length, or its ends a longitude and "
          "latitude",
          network.rules.extra_delay ? "a limit on extra delay" : "a demand's max_delay", network.describe(link)));
    }
  }
}

}  // namespace gmpls
