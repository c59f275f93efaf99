// Routes along one tree: that of the shortest routes to the node in the middle of the demands.
//
// Like PIRA it draws routes together so that tunnels pay, but it needs no search for each demand. That makes it a quick
// first plan for very many demands. A demand that the tree cannot carry takes its shortest route with room.
#include <algorithm>

#include "plugins/methods.h"

namespace gmpls {
namespace {

/// The node with the fewest hops, in all, to the ends of the demands.
NodeId middle_node(const Problem& problem, HopCounts& hop_counts) {
  const Network& network = problem.network();
  IdVector<NodeId, double> ends(network.node_count());
  for (const Demand& demand : problem.demands) {
    ++ends[demand.from];
    ++ends[demand.to.front()];
  }
  IdVector<NodeId, double> totals(network.node_count());
  for (const NodeId end : network.node_ids()) {
    if (ends[end] == 0) {
      continue;
    }
    const HopCounts::Counts& hops = hop_counts.to(end);
    for (const NodeId node : network.node_ids()) {
      totals[node] += ends[end] * hops[node];
    }
  }
  return static_cast<NodeId>(std::ranges::min_element(totals) - totals.begin());
}

class SpanningTree : public Router {
 public:
  std::optional<Route> route(const Problem& problem, const RouteRequest& request) override {
    if (towards_root_.empty()) {
      grow(problem);
    }
    if (follow_tree(problem.network(), request.from, request.to) &&
        std::ranges::all_of(route_, std::cref(request.admits))) {
      return route_;
    }
    return shortest_->route(problem, request);
  }

 private:
  void grow(const Problem& problem) {
    const Network& network = problem.network();
    HopCounts hop_counts(network, problem.closed());
    towards_root_ = cheapest_first_links(network, middle_node(problem, hop_counts), [&](LinkId link) {
      const bool open = hop_counts.usable(link) && hop_counts.usable(opposite(link));
      return open ? std::optional(network.metric(link)) : std::nullopt;
    });
    levels_.resize(network.node_count());
    for (const NodeId node : network.node_ids()) {
      for (auto link = towards_root_[node]; link; link = towards_root_[network.link(*link).to]) {
        ++levels_[node];
      }
    }
  }

  /// Climbs from both ends until they meet. Returns whether they do, and leaves the route in `route_`.
  bool follow_tree(const Network& network, NodeId from, NodeId to) {
    route_.clear();
    descent_.clear();
    while (from != to) {
      const bool climbs = levels_[from] >= levels_[to];
      NodeId& lower = climbs ? from : to;
      const std::optional<LinkId> link = towards_root_[lower];
      if (!link) {
        return false;
      }
      if (climbs) {
        route_.push_back(*link);
      } else {
        descent_.push_back(opposite(*link));
      }
      lower = network.link(*link).to;
    }
    route_.insert(route_.end(), descent_.rbegin(), descent_.rend());
    return true;
  }

  IdVector<NodeId, std::optional<LinkId>> towards_root_;
  /// The hops to the root.
  IdVector<NodeId, std::uint32_t> levels_;
  Route route_;
  Route descent_;
  std::unique_ptr<Router> shortest_ = make_cspf();
};

}  // namespace

std::unique_ptr<Router> make_spanning_tree() { return std::make_unique<SpanningTree>(); }

}  // namespace gmpls
