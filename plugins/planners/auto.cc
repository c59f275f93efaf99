// The default planner: routes, merges and tunnels together. It starts from the best of the papers' heuristics and
// hands that to the optimiser. A single demand is placed at once, at the least cost in new labels.
#include <algorithm>
#include <optional>
#include <utility>

#include "lib/plan/routing.h"
#include "lib/plan/shortest_protection.h"
#include "lib/plan/two_step.h"
#include "plugins/methods.h"
#include "plugins/optimiser/online.h"
#include "plugins/optimiser/search.h"

namespace gmpls {
namespace {

/// Up to this many LSPs, the two main heuristics take a fraction of a second, so they run whatever the time limit.
constexpr std::size_t few_lsps = 1'000;
/// Past this many, the search gains more in the time that the lesser heuristics would take.
constexpr std::size_t many_lsps = 10'000;

/// The best solution so far, of those that pass no node twice.
class Contest {
 public:
  explicit Contest(const Problem& problem) : problem_(problem) {}

  void enter(Solution solution) {
    const Seconds begun = now();
    const Score scored = drop_misfits(problem_, solution);
    binding_time_ = std::max(binding_time_, now() - begun);
    if (!score || scored.rank(problem_.options.minimise) < score->rank(problem_.options.minimise)) {
      best = std::move(solution);
      score = scored;
    }
  }

  void enter(std::unique_ptr<Planner> planner) { enter(with_shortest_protection(std::move(planner))->plan(problem_)); }

  Seconds now() const { return problem_.options.runtime.elapsed ? problem_.options.runtime.elapsed() : Seconds(); }
  /// What the caller will need to check the best solution and to print it, which is some times the cost of binding it.
  Seconds finishing_time() const { return 5 * binding_time_; }

  Solution best;
  std::optional<Score> score;

 private:
  const Problem& problem_;
  /// The longest that it took to bind a solution into tables.
  Seconds binding_time_{};
};

/// Runs the heuristics that there is time for.
class Heuristics {
 public:
  Heuristics(const Problem& problem, Contest& contest)
      : problem_(problem),
        options_(problem.options),
        contest_(contest),
        lsps_(bundle_demands(problem.demands).size()),
        limit_(optimiser::time_limit_of(problem.options)) {}

  void run() {
    if (lsps_ <= few_lsps) {
      contest_.enter(two_step_planner(make_pira, make_mptf));
      if (!is_interrupted()) {
        contest_.enter(two_step_planner(make_cspf, make_mptf));
      }
    } else {
      run_quickest_first();
    }
    if (lsps_ <= many_lsps || problem_.network().rules.stack_limit() > 2) {
      try_out(two_step_planner(make_cspf, make_strip));
    }
    if (lsps_ <= many_lsps || options_.minimise == Objective::stack) {
      try_out(two_step_planner(make_cspf, make_mp2p));
    }
    if (lsps_ > many_lsps) {
      return;
    }
    for (const auto reducer : {make_mcsf, make_lsf}) {
      try_out(two_step_planner(make_cspf, reducer));
    }
    for (const auto reducer : {make_mcsf, make_lsf, make_mp2p, make_strip}) {
      try_out(two_step_planner(make_pira, reducer), pira_time_);
    }
    try_out(make_small_space(), pira_time_);
  }

 private:
  /// Only the first plan is made whatever the time. It shows how long the others would take.
  void run_quickest_first() {
    const bool tree_first = suits_one_tree();
    const Seconds begun = contest_.now();
    contest_.enter(two_step_planner(tree_first ? make_spanning_tree : make_cspf, make_mptf));
    usual_time_ = contest_.now() - begun;
    pira_time_ = pira_routing_time();
    try_out(two_step_planner(make_pira, make_mptf), pira_time_);
    try_out(two_step_planner(tree_first ? make_cspf : make_spanning_tree, make_mptf));
  }

  /// Whether one tree could carry every demand: no link can fill, and nothing asks for short routes.
  bool suits_one_tree() const {
    double total = 0;
    const RouteBounds bounds = problem_.bounds();
    for (const Demand& demand : problem_.demands) {
      if (bounds.binds(demand) || demand.protection() != Protect::none) {
        return false;
      }
      total += static_cast<double>(demand.bandwidth.bps);
    }
    for (const LinkId link : problem_.network().link_ids()) {
      if (static_cast<double>(problem_.live.spare(link).bps) < total) {
        return false;
      }
    }
    return options_.minimise == Objective::labels;
  }

  /// PIRA searches once for each LSP, so a few searches show what all would take.
  Seconds pira_routing_time() const {
    constexpr std::size_t searches = 32;
    // Later searches have more induced links to try than these.
    constexpr double slowing = 3;
    const auto router = make_pira();
    const Seconds begun = contest_.now();
    for (std::size_t number = 0; number < searches; ++number) {
      const Demand& demand = problem_.demands[number * problem_.demands.size() / searches];
      router->route(problem_, {demand.from, demand.to.front(), demand.bandwidth, [](LinkId) { return true; }});
    }
    return (contest_.now() - begun) * slowing * lsps_ / searches;
  }

  /// Runs the planner unless that would take too much of the search's time. `extra` is what it takes beyond the usual.
  void try_out(std::unique_ptr<Planner> planner, Seconds extra = {}) {
    if (!is_interrupted() && has_time_for(usual_time_ + extra)) {
      contest_.enter(std::move(planner));
    }
  }

  bool has_time_for(Seconds cost) const {
    if (!limit_ || options_.iterations) {
      return true;
    }
    const Seconds allowed = std::max(Seconds(1), *limit_ / 8);
    return contest_.now() + cost <= (lsps_ <= few_lsps ? allowed : std::min(allowed, *limit_ / 2));
  }

  bool is_interrupted() const { return options_.runtime.interrupted && options_.runtime.interrupted(); }

  const Problem& problem_;
  const PlanOptions& options_;
  Contest& contest_;
  std::size_t lsps_;
  std::optional<Seconds> limit_;
  /// Of a heuristic with a quick router, and what PIRA adds to that. Both are taken as zero for few LSPs.
  Seconds usual_time_{};
  Seconds pira_time_{};
};

void improve_by_search(const Problem& problem, Contest& contest) {
  // The search's routes may be twice as long as the best plan's, and it takes a while to set up and to hand back.
  const Seconds reserve = 2 * contest.finishing_time();
  const auto limit = optimiser::time_limit_of(problem.options);
  if (!limit || contest.now() + reserve + contest.finishing_time() <= *limit) {
    contest.enter(optimiser::search(problem, contest.best, *contest.score, reserve));
  }
}

class Auto : public Planner {
 public:
  Solution plan(const Problem& problem) override {
    if (problem.demands.empty()) {
      return {};
    }
    if (problem.demands.size() == 1 && problem.options.minimise == Objective::labels) {
      Solution placed = optimiser::place_online(problem);
      explain_refusals(problem, *make_cspf(), placed);
      return placed;
    }
    Contest contest(problem);
    if (!problem.start.empty()) {
      Solution start;
      for (const std::vector<Hop>& hops : problem.start) {
        start.assignments.push_back({hops});
      }
      contest.enter(std::move(start));
    }
    Heuristics(problem, contest).run();
    improve_by_search(problem, contest);
    explain_refusals(problem, *make_cspf(), contest.best);
    contest.best.bound.reset();
    return std::move(contest.best);
  }
};

}  // namespace

std::unique_ptr<Planner> make_auto() { return std::make_unique<Auto>(); }

}  // namespace gmpls
