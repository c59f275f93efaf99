#include "lib/plan/two_step.h"

#include <algorithm>
#include <utility>

#include "lib/plan/routing.h"

namespace gmpls {
namespace {

bool has_label_budgets(const Network& network) {
  for (const LinkId id : network.link_ids()) {
    if (const Link& link = network.link(id); link.max_labels || network.node(link.to).max_labels) {
      return true;
    }
  }
  return false;
}

/// Routing has kept the capacities. So without label budgets, only depths that the rules forbid can keep an LSP out.
bool all_will_fit(const Network& network, std::span<const Lsp> lsps) {
  return !has_label_budgets(network) &&
         std::ranges::none_of(lsps, [&](const Lsp& lsp) { return lsp_fault(network, lsp).has_value(); });
}

class TwoStepPlanner : public Planner {
 public:
  TwoStepPlanner(Registry::Factory<Router> make_router, Registry::Factory<Reducer> make_reducer)
      : make_router_(std::move(make_router)), make_reducer_(std::move(make_reducer)) {}

  Solution plan(const Problem& problem) override {
    const auto router = make_router_();
    Routing routing(problem);
    Routed routed = route_demands(problem, *router, routing);
    const auto bound = make_reducer_()->reduce(problem, routed.lsps);
    const bool all_fit =
        all_will_fit(problem.network(), routed.lsps) || settle_misfits(problem, *router, routing, routed);
    Solution solution = to_solution(std::move(routed));
    // A bound is about the routes that the reducer was given.
    solution.bound = all_fit ? bound : std::nullopt;
    return solution;
  }

 private:
  /// Gives each LSP that does not fit another route, or a refusal. Returns true if there was none.
  bool settle_misfits(const Problem& problem, Router& router, Routing& routing, Routed& routed) {
    std::vector<Occupancy::Placement> placements;
    std::vector<std::pair<std::size_t, std::string>> refused;
    for (std::size_t lsp = 0; lsp < routed.lsps.size(); ++lsp) {
      if (auto placement = problem.live.place(routed.lsps[lsp])) {
        placements.push_back(std::move(*placement));
      } else {
        routing.release(routed.lsps[lsp]);
        refused.emplace_back(lsp, std::move(placement.error()));
      }
    }
    for (const auto& [lsp, reason] : refused) {
      const Bundle& bundle = routed.bundles[lsp];
      if (auto placement = try_again(problem, total_demand(problem.demands, bundle), router, routing)) {
        routed.lsps[lsp] = placement.lsp();
        routing.reserve(placement.lsp());
        placements.push_back(std::move(placement));
        continue;
      }
      for (const std::size_t position : bundle) {
        routed.refusals[position] = reason;
      }
    }
    return refused.empty();
  }

  Occupancy::Placement try_again(const Problem& problem, const Demand& demand, Router& router, Routing& routing) {
    const Network& network = problem.network();
    for (const bool detour : {false, true}) {
      auto lsp = routing.find(router, demand, [&](LinkId link) {
        const NodeId node = network.link(link).to;
        const bool egress = std::ranges::find(demand.to, node) != demand.to.end();
        return !detour || egress || !problem.live.table(node).lack_of_room(link);
      });
      if (!lsp) {
        break;
      }
      make_reducer_()->reduce(problem, {&*lsp, 1});
      if (auto placement = problem.live.place(*lsp)) {
        return std::move(*placement);
      }
    }
    return {};
  }

  Registry::Factory<Router> make_router_;
  Registry::Factory<Reducer> make_reducer_;
};

}  // namespace

std::unique_ptr<Planner> two_step_planner(Registry::Factory<Router> make_router,
                                          Registry::Factory<Reducer> make_reducer) {
  return std::make_unique<TwoStepPlanner>(std::move(make_router), std::move(make_reducer));
}

}  // namespace gmpls
