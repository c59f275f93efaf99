#include "lib/network/shortest_route.h"

#include <limits>
#include <queue>
#include <utility>

namespace gmpls {
namespace {

/// Each node's first link towards `to`. If `from` is given, the search may stop once that node's route is known.
IdVector<NodeId, std::optional<LinkId>> first_links(const Network& network, std::optional<NodeId> from, NodeId to,
                                                    const LinkCost& cost) {
  using Distance = std::pair<double, std::uint32_t>;
  using Queued = std::pair<Distance, NodeId>;
  const auto rank = [&](LinkId link) {
    return std::pair<std::string_view, LinkId>(network.node(network.link(link).to).name, link);
  };
  IdVector<NodeId, Distance> distances(network.node_count(), {std::numeric_limits<double>::infinity(), 0});
  IdVector<NodeId, std::optional<LinkId>> next(network.node_count());
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue;
  queue.emplace(distances[to] = {0, 0}, to);
  while (!queue.empty() && queue.top().second != from) {
    const auto [distance, node] = queue.top();
    queue.pop();
    if (distance > distances[node]) {
      continue;
    }
    for (const LinkId out : network.out_links(node)) {
      const LinkId link = opposite(out);
      const NodeId previous = network.link(link).from;
      const auto price = distances[previous] > distance ? cost(link) : std::nullopt;
      if (!price) {
        continue;
      }
      const Distance offered{distance.first + *price, distance.second + 1};
      if (offered < distances[previous]) {
        queue.emplace(distances[previous] = offered, previous);
        next[previous] = link;
      } else if (offered == distances[previous] && next[previous] && rank(link) < rank(*next[previous])) {
        next[previous] = link;
      }
    }
  }
  return next;
}

}  // namespace

IdVector<NodeId, std::optional<LinkId>> cheapest_first_links(const Network& network, NodeId to, const LinkCost& cost) {
  return first_links(network, std::nullopt, to, cost);
}

std::optional<Route> cheapest_route(const Network& network, NodeId from, NodeId to, const LinkCost& cost) {
  const auto next = first_links(network, from, to, cost);
  if (from != to && !next[from]) {
    return std::nullopt;
  }
  Route route;
  for (NodeId node = from; node != to; node = network.link(*next[node]).to) {
    route.push_back(*next[node]);
  }
  return route;
}

Route shortest_route(const Network& network, NodeId from, NodeId to, const std::function<bool(LinkId)>& usable) {
  const auto metric = [&](LinkId link) { return usable(link) ? std::optional(network.metric(link)) : std::nullopt; };
  return cheapest_route(network, from, to, metric).value_or(Route());
}

}  // namespace gmpls
