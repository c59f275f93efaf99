#include "daemon/ctl/offline/planned.h"

#include <utility>

#include <fmt/core.h>

#include "lib/plan/forecast.h"
#include "plugins/optimiser/search.h"
#include "plugins/system_runtime.h"

namespace gmpls::ctl {
namespace {

/// A smaller problem takes well under a second besides its search, so nobody waits for word of it.
constexpr std::size_t many_demands = 10'000;

void check_time_limit(const Registry& registry, const Method& method, const Problem& problem, SearchWatch& watch) {
  const bool is_auto = method.name == "auto";
  const auto limit = is_auto ? optimiser::time_limit_of(problem.options) : problem.options.time_limit;
  if (!limit) {
    return;
  }
  // The first plan of auto has longer routes than the simplest one, and tunnels.
  const double effort = is_auto ? 1.5 : 1;
  const Seconds needed = effort * forecast_simplest_plan(registry, problem);
  if (needed > *limit) {
    watch.warn_of_overrun(
        fmt::format("the time limit of {:g} s is too short for {} demands: a first plan will take about {:.1f} s{}",
                    limit->count(), problem.demands.size(), needed.count(), is_auto ? "" : " or more"));
  } else {
    watch.expect_end_within(*limit - problem.options.runtime.elapsed(), *limit);
  }
}

}  // namespace

Planned plan_offline(const Registry& registry, std::string_view method, NetworkFile file, PlanOptions options,
                     SearchWatch* watch) {
  const Method chosen = registry.method(method);
  Planned planned{.method = chosen.name, .network = std::move(file.network)};
  if (!file.stack_limit_given && (chosen.deep_stacks || options.minimise == Objective::stack)) {
    planned.network.rules.max_stack.reset();
  }
  Occupancy empty(planned.network);
  options.runtime = system_runtime(std::move(options.runtime));
  const Problem problem{.live = empty, .demands = std::move(file.demands), .options = std::move(options)};
  const bool watched = watch != nullptr && problem.demands.size() >= many_demands;
  if (watched) {
    check_time_limit(registry, chosen, problem, *watch);
    watch->begin_stage(fmt::format("planning {} demands by {}", problem.demands.size(), chosen.name));
  }
  Solution solution = solve(registry, method, problem);
  planned.time = problem.options.runtime.elapsed();
  if (watched) {
    watch->begin_stage("binding labels and forwarding a packet along each LSP");
  }
  static_cast<CheckedPlan&>(planned) = check_solution(problem, std::move(solution));
  return planned;
}

}  // namespace gmpls::ctl
