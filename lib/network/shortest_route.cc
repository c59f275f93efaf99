#include "lib/network/shortest_route.h"

#include <limits>
#include <queue>
#include <utility>

namespace gmpls {

std::vector<LinkId> shortest_route(const Network& network, NodeId from, NodeId to,
                                   const std::function<bool(LinkId)>& usable) {
  using Distance = std::pair<double, std::uint32_t>;
  using Reached = std::pair<Distance, NodeId>;
  IdVector<NodeId, Distance> distances(network.node_count(), {std::numeric_limits<double>::infinity(), 0});
  IdVector<NodeId, std::optional<LinkId>> onward(network.node_count());
  const auto next_name = [&](LinkId link) -> const std::string& { return network.node(network.link(link).to).name; };
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> queue;
  queue.emplace(distances[to] = {}, to);
  while (!queue.empty() && queue.top().second != from) {
    const auto [distance, node] = queue.top();
    queue.pop();
    for (const LinkId back : distance == distances[node] ? network.out_links(node) : std::span<const LinkId>()) {
      const LinkId link = opposite(back);
      const NodeId before = network.link(link).from;
      const Distance through{distance.first + network.link(link).metric, distance.second + 1};
      if (through > distances[before] || !usable(link)) {
        continue;
      }
      if (through < distances[before]) {
        queue.emplace(distances[before] = through, before);
        onward[before] = link;
      } else if (next_name(link) < next_name(*onward[before])) {
        onward[before] = link;
      }
    }
  }
  std::vector<LinkId> route;
  for (NodeId at = from; onward[at]; at = network.link(route.back()).to) {
    route.push_back(*onward[at]);
  }
  return route;
}

}  // namespace gmpls
