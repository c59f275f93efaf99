#include "lib/plan/shortest_protection.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/plan/protected_routing.h"
#include "lib/plan/staging.h"
#include "lib/plan/trial.h"

namespace gmpls {
namespace {

/// A protected problem, restated as demands that ask for no protection.
class Restatement {
 public:
  explicit Restatement(const Problem& problem) : problem_(problem), avoided_(problem.avoided) {
    add_pairs();
    add_single_routes();
  }

  Solution solve(Planner& planner) const {
    if (std::ranges::count(problem_.demands, Protect::local, &Demand::protection) == 0) {
      return restore(planner.plan({problem_.live, demands_, problem_.unusable, problem_.options, {}, avoided_}));
    }
    Network shallow = problem_.network();
    if (std::optional<Depth>& limit = shallow.rules.max_stack; limit > 1) {
      --*limit;
    }
    const Occupancy::OtherRules room_for_bypasses(problem_.live, shallow);
    Solution solution =
        restore(planner.plan({problem_.live, demands_, problem_.unusable, problem_.options, {}, avoided_}));
    // A solver's bound leaves the bypasses out.
    solution.bound.reset();
    return solution;
  }

 private:
  struct Pair {
    Lsp lsp;
    /// The problem's demands that it carries.
    Bundle bundle;
  };

  void add_pairs() {
    // Given routes have the first claim on the links, as they do without protection.
    Problem first{
        .live = problem_.live, .unusable = problem_.unusable, .options = problem_.options, .avoided = avoided_};
    Bundle origins;
    for (std::size_t position = 0; position < problem_.demands.size(); ++position) {
      if (const Demand& demand = problem_.demands[position]; demand.protect == Protect::path || !demand.route.empty()) {
        first.demands.push_back(demand);
        origins.push_back(position);
      }
    }
    Routing routing(first);
    ShortestRouter router;
    Routed routed = route_demands(first, router, routing);
    for (std::size_t position = 0; position < routed.lsps.size(); ++position) {
      if (routed.lsps[position].protect != Protect::path) {
        continue;
      }
      Pair& pair = pairs_.emplace_back(Pair{std::move(routed.lsps[position]), std::move(routed.bundles[position])});
      std::ranges::transform(pair.bundle, pair.bundle.begin(), [&](std::size_t demand) { return origins[demand]; });
      add_given_route(pair.lsp, pair.lsp.hops);
      add_given_route(pair.lsp, pair.lsp.standby);
    }
  }

  void add_given_route(const Lsp& lsp, const std::vector<Hop>& hops) {
    // The name keeps it from sharing an LSP with another demand on the same route.
    const std::string name = fmt::format("protected route {}", demands_.size());
    demands_.push_back(demand_of(problem_.network(), {name, lsp.from, lsp.to, lsp.bandwidth, hops, {}, true}));
  }

  void add_single_routes() {
    Routing alone(problem_);
    ShortestRouter router;
    for (const Bundle& bundle : bundle_demands(problem_.demands)) {
      Demand least = problem_.demands[bundle.front()];
      least.bandwidth = {};
      // A demand that cannot be protected must take no room from the others.
      if (least.protect != Protect::path && (least.protect != Protect::local || alone.find(router, least))) {
        singles_.insert(singles_.end(), bundle.begin(), bundle.end());
      }
    }
    std::ranges::sort(singles_);
    bool all_local = pairs_.empty();
    for (const std::size_t position : singles_) {
      all_local = all_local && problem_.demands[position].protect == Protect::local;
      demands_.emplace_back(problem_.demands[position]).protect.reset();
    }
    ProtectedRouting protecting(problem_);
    for (const LinkId link : problem_.network().link_ids()) {
      if (all_local && !singles_.empty() && protecting.bypass(link).empty()) {
        avoided_.push_back(link);
      }
    }
  }

  /// A given route names only nodes, so the planner may have taken other parallel fibres than the disjoint ones.
  static std::vector<Hop> with_depths(std::vector<Hop> hops, const std::vector<Hop>& planned) {
    for (std::size_t hop = 0; hop < hops.size() && hops.size() == planned.size(); ++hop) {
      hops[hop].depth = planned[hop].depth;
    }
    return hops;
  }

  Solution restore(Solution planned) const {
    if (planned.assignments.size() != demands_.size()) {
      throw InputError(
          fmt::format("the method answered {} of {} demands", planned.assignments.size(), demands_.size()));
    }
    Solution solution{std::vector<Assignment>(problem_.demands.size()), planned.bound};
    auto next = planned.assignments.begin();
    for (const Pair& pair : pairs_) {
      const Assignment& working = *next++;
      const Assignment& standby = *next++;
      const Assignment both{
          with_depths(pair.lsp.hops, working.hops), working.sharing, {}, with_depths(pair.lsp.standby, standby.hops)};
      if (both.hops != working.hops || both.standby != standby.hops) {
        solution.bound.reset();
      }
      for (const std::size_t position : pair.bundle) {
        solution.assignments[position] = working.hops.empty() || standby.hops.empty() ? Assignment() : both;
      }
    }
    for (const std::size_t position : singles_) {
      solution.assignments[position] = std::move(*next++);
    }
    return solution;
  }

  const Problem& problem_;
  /// Two for each of `pairs_`, and then one for each of `singles_`.
  std::vector<Demand> demands_;
  std::vector<Pair> pairs_;
  Bundle singles_;
  std::vector<LinkId> avoided_;
};

/// Adds the bypasses. A protected demand that has no place, or does not fit with its protection, is tried by itself.
void settle(const Problem& problem, Solution& solution) {
  Staging staging(problem);
  for (const Bundle& bundle : carried_bundles(problem.demands, solution)) {
    const auto staged = staging.place(lsp_of(total_demand(problem.demands, bundle), solution.assignments[bundle[0]]));
    if (staged) {
      continue;
    }
    solution.bound.reset();
    for (const std::size_t position : bundle) {
      solution.assignments[position] = {.refusal = staged.error()};
    }
  }
  Routing routing(problem);
  ShortestRouter router;
  for (std::size_t position = 0; position < problem.demands.size(); ++position) {
    Assignment& assignment = solution.assignments[position];
    if (!assignment.hops.empty() || problem.demands[position].protection() == Protect::none) {
      continue;
    }
    if (const auto staged = staging.place_afresh(routing, router, problem.demands[position])) {
      assignment = {.hops = (*staged)->working.lsp().hops, .standby = (*staged)->working.lsp().standby};
      solution.bound.reset();
    } else {
      assignment = {.refusal = staged.error()};
    }
  }
  solution.bypasses = staging.bypass_lsps();
}

class ShortestProtection : public Planner {
 public:
  explicit ShortestProtection(std::unique_ptr<Planner> planner) : planner_(std::move(planner)) {}

  Solution plan(const Problem& problem) override {
    if (std::ranges::count(problem.demands, Protect::none, &Demand::protection) == std::ssize(problem.demands)) {
      return planner_->plan(problem);
    }
    Solution solution = Restatement(problem).solve(*planner_);
    settle(problem, solution);
    return solution;
  }

 private:
  std::unique_ptr<Planner> planner_;
};

}  // namespace

std::unique_ptr<Planner> with_shortest_protection(std::unique_ptr<Planner> planner) {
  return std::make_unique<ShortestProtection>(std::move(planner));
}

}  // namespace gmpls
