// Constrained shortest path first: the least metric over the links that have room.
//
// Demands to one egress share a tree of shortest routes over all links. If every link of a demand's route in that tree
// has room, a search over the links with room would find the same route, ties included. Only the rest need a search.
#include "plugins/methods.h"

namespace gmpls {
namespace {

class Cspf : public Router {
 public:
  std::optional<Route> route(const Problem& problem, const RouteRequest& request) override {
    const Network& network = problem.network();
    if (follow_tree(network, request)) {
      return route_;
    }
    return cheapest_route(network, request.from, request.to, [&](LinkId link) {
      return request.admits(link) ? std::optional(network.metric(link)) : std::nullopt;
    });
  }

 private:
  struct Egress {
    std::size_t requests = 0;
    IdVector<NodeId, std::optional<LinkId>> first_links;
  };

  /// Returns whether the tree has a route with room, which is then in `route_`.
  bool follow_tree(const Network& network, const RouteRequest& request) {
    // A tree costs about two searches, so an egress with few demands gets none.
    constexpr std::size_t requests_for_a_tree = 3;
    egresses_.resize(network.node_count());
    Egress& egress = egresses_[request.to];
    if (++egress.requests < requests_for_a_tree) {
      return false;
    }
    if (egress.first_links.empty()) {
      egress.first_links = cheapest_first_links(network, request.to, [&](LinkId link) { return network.metric(link); });
    }
    route_.clear();
    for (NodeId node = request.from; node != request.to; node = network.link(route_.back()).to) {
      const std::optional<LinkId> link = egress.first_links[node];
      if (!link || !request.admits(*link)) {
        return false;
      }
      route_.push_back(*link);
    }
    return true;
  }

  IdVector<NodeId, Egress> egresses_;
  Route route_;
};

}  // namespace

std::unique_ptr<Router> make_cspf() { return std::make_unique<Cspf>(); }

}  // namespace gmpls
