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

/// The best solution so far, of those that pass no node twice.
class Contest {
 public:
  explicit Contest(const Problem& problem) : problem_(problem) {}

  void enter(Solution solution) {
    const auto& elapsed = problem_.options.runtime.elapsed;
    const Seconds begun = elapsed ? elapsed() : Seconds();
    const Score scored = drop_misfits(problem_, solution);
    binding_time = std::max(binding_time, elapsed ? elapsed() - begun : Seconds());
    if (!score || scored.rank(problem_.options.minimise) < score->rank(problem_.options.minimise)) {
      best = std::move(solution);
      score = scored;
    }
  }

  Solution best;
  std::optional<Score> score;
  /// The longest that it took to bind a solution into tables.
  Seconds binding_time{};

 private:
  const Problem& problem_;
};

/// Past this many LSPs, the search gains more in the time that the lesser heuristics would take.
constexpr std::size_t many_lsps = 10'000;

void enter_heuristics(const Problem& problem, Contest& contest) {
  const PlanOptions& options = problem.options;
  const auto interrupted = [&] { return options.runtime.interrupted && options.runtime.interrupted(); };
  const auto run = [&](std::unique_ptr<Planner> planner) {
    contest.enter(with_shortest_protection(std::move(planner))->plan(problem));
  };
  const auto enter = [&](std::unique_ptr<Planner> planner) {
    // They must leave the search most of its time.
    const bool late = options.time_limit && options.runtime.elapsed && !options.iterations &&
                      options.runtime.elapsed() > std::max(Seconds(1), *options.time_limit / 8);
    if (!late && !interrupted()) {
      run(std::move(planner));
    }
  };
  // These two run however short the time is, so that auto never loses to either.
  run(two_step_planner(make_pira, make_mptf));
  if (!interrupted()) {
    run(two_step_planner(make_cspf, make_mptf));
  }
  const bool is_large = bundle_demands(problem.demands).size() > many_lsps;
  if (!is_large || problem.network().rules.stack_limit() > 2) {
    enter(two_step_planner(make_cspf, make_strip));
  }
  if (!is_large || options.minimise == Objective::stack) {
    enter(two_step_planner(make_cspf, make_mp2p));
  }
  if (is_large) {
    return;
  }
  for (const auto reducer : {make_mcsf, make_lsf}) {
    enter(two_step_planner(make_cspf, reducer));
  }
  for (const auto reducer : {make_mcsf, make_lsf, make_mp2p, make_strip}) {
    enter(two_step_planner(make_pira, reducer));
  }
  enter(make_small_space());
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
    enter_heuristics(problem, contest);
    // The result, whose routes may be twice as long, is bound several times more before the user sees it.
    contest.enter(optimiser::search(problem, contest.best, *contest.score, 10 * contest.binding_time));
    explain_refusals(problem, *make_cspf(), contest.best);
    contest.best.bound.reset();
    return std::move(contest.best);
  }
};

}  // namespace

std::unique_ptr<Planner> make_auto() { return std::make_unique<Auto>(); }

}  // namespace gmpls
