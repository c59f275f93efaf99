// The Path-Interfering Routing Algorithm (Solano et al., "All-Optical Label Stacking", section V.A).
//
// Every segment of an earlier route is an induced link, which weighs (links - 1) / (routes on it + 1), against one
// for a physical link. The segments that leave a node form a tree, so relaxing them is one walk of that tree.
//
// A segment of four links or more weighs more than its first two links and the rest do together, since each part has
// at least its routes. No shortest path takes one, so only segments of up to three links are kept.
#include <algorithm>
#include <queue>

#include <boost/container/small_vector.hpp>

#include "plugins/methods.h"

namespace gmpls {
namespace {

constexpr std::size_t longest_segment = 3;

/// Cuts out whatever lies between two visits to a node.
Route break_loops(const Network& network, const Route& walk) {
  Route route;
  for (const LinkId link : walk) {
    route.push_back(link);
    const NodeId reached = network.link(link).to;
    route.erase(std::ranges::find(route, reached, [&](LinkId earlier) { return network.link(earlier).from; }),
                route.end());
  }
  return route;
}

class Pira : public Router {
 public:
  std::optional<Route> route(const Problem& problem, const RouteRequest& request) override {
    const Network& network = problem.network();
    start(problem);
    IdVector<LinkId, std::uint8_t> admitted;
    for (const LinkId link : network.link_ids()) {
      admitted.push_back(request.admits(link) ? 1 : 0);
    }
    IdVector<NodeId, double> distances(network.node_count(), std::numeric_limits<double>::infinity());
    IdVector<NodeId, std::uint32_t> arrivals(network.node_count());
    std::priority_queue<std::pair<double, NodeId>, std::vector<std::pair<double, NodeId>>, std::greater<>> queue;
    queue.emplace(distances[request.from] = 0, request.from);
    std::vector<std::uint32_t> pending;
    while (!queue.empty() && queue.top().second != request.to) {
      const auto [distance, node] = queue.top();
      queue.pop();
      if (distance > distances[node]) {
        continue;
      }
      for (const LinkId link : network.out_links(node)) {
        pending.push_back(raw(link));
      }
      while (!pending.empty()) {
        const std::uint32_t id = pending.back();
        const Segment& segment = segments_[id];
        pending.pop_back();
        if (admitted[segment.last] == 0) {
          continue;
        }
        const NodeId end = network.link(segment.last).to;
        if (const double offered = distance + segment.weight(); offered < distances[end]) {
          queue.emplace(distances[end] = offered, end);
          arrivals[end] = id;
        }
        pending.insert(pending.end(), segment.longer.begin(), segment.longer.end());
      }
    }
    if (queue.empty()) {
      return std::nullopt;
    }
    return break_loops(network, trace(network, arrivals, request));
  }

  void routed(const Problem& problem, const Lsp& lsp) override {
    start(problem);
    add(problem.network(), lsp);
  }

 private:
  struct Segment {
    LinkId last{};
    /// The segment without its last link.
    std::uint32_t shorter = 0;
    std::uint32_t links = 1;
    std::uint32_t routes = 0;
    boost::container::small_vector<std::uint32_t, 2> longer;

    double weight() const { return links == 1 ? 1 : (links - 1.0) / (routes + 1.0); }
  };

  void start(const Problem& problem) {
    if (!segments_.empty()) {
      return;
    }
    for (const LinkId link : problem.network().link_ids()) {
      segments_.push_back({link});
    }
    problem.live.for_each_lsp([&](const Lsp& lsp) { add(problem.network(), lsp); });
  }

  void add(const Network& network, const Lsp& lsp) {
    for (const auto& piece : pieces(network, lsp)) {
      for (std::size_t first = 0; first < piece.size(); ++first) {
        std::uint32_t segment = raw(lsp.hops[piece[first]].link);
        for (std::size_t last = first + 1; last < std::min(piece.size(), first + longest_segment); ++last) {
          segment = extend(segment, lsp.hops[piece[last]].link);
          ++segments_[segment].routes;
        }
      }
    }
  }

  std::uint32_t extend(std::uint32_t segment, LinkId link) {
    for (const std::uint32_t longer : segments_[segment].longer) {
      if (segments_[longer].last == link) {
        return longer;
      }
    }
    const auto longer = static_cast<std::uint32_t>(segments_.size());
    segments_[segment].longer.push_back(longer);
    segments_.push_back({link, segment, segments_[segment].links + 1});
    return longer;
  }

  Route trace(const Network& network, const IdVector<NodeId, std::uint32_t>& arrivals,
              const RouteRequest& request) const {
    Route walk;
    for (NodeId node = request.to; node != request.from; node = network.link(walk.back()).from) {
      std::uint32_t segment = arrivals[node];
      for (std::uint32_t links = segments_[segment].links; links > 0; --links) {
        walk.push_back(segments_[segment].last);
        segment = segments_[segment].shorter;
      }
    }
    std::ranges::reverse(walk);
    return walk;
  }

  /// The physical links come first, each at the position of its id.
  std::vector<Segment> segments_;
};

}  // namespace

std::unique_ptr<Router> make_pira() { return std::make_unique<Pira>(); }

}  // namespace gmpls
