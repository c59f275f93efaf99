// Constrained shortest path first: the least metric over the links that have room.
#include "plugins/methods.h"

namespace gmpls {
namespace {

class Cspf : public Router {
 public:
  std::optional<Route> route(const Problem& problem, const RouteRequest& request) override {
    const Network& network = problem.network();
    return cheapest_route(network, request.from, request.to, [&](LinkId link) {
      return request.admits(link) ? std::optional(network.metric(link)) : std::nullopt;
    });
  }
};

}  // namespace

std::unique_ptr<Router> make_cspf() { return std::make_unique<Cspf>(); }

}  // namespace gmpls
