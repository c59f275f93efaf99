#include "lib/plan/reoptimise.h"

#include <algorithm>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/plan/migration.h"
#include "lib/plan/planning.h"
#include "lib/plan/trial.h"

namespace gmpls {
namespace {

using Figures = Reoptimisation::Figures;

/// Plans the movable LSPs afresh. One that the method cannot carry stays as it is, and the others are planned round it.
std::vector<Lsp> plan_target(const Registry& registry, std::string_view method, const Network& network,
                             const RunningNetwork& running, const PlanOptions& options,
                             std::vector<Reoptimisation::Stuck>& stuck) {
  Occupancy staying(network);
  std::vector<Occupancy::Placement> placements = place_all(staying, running.fixed);
  std::vector<Lsp> target = running.movable;
  std::map<std::string, std::size_t> moving;
  for (std::size_t position = 0; position < target.size(); ++position) {
    if (target[position].name.empty() || !moving.emplace(target[position].name, position).second) {
      throw InputError(fmt::format("each LSP needs a name of its own, and '{}' is not", target[position].name));
    }
  }
  while (true) {
    Problem problem{.live = staying, .unusable = running.unusable, .options = options};
    for (const auto& [name, position] : moving) {
      problem.demands.push_back(demand_of(network, target[position]));
      problem.start.push_back(target[position].hops);
    }
    Plan plan = make_plan(registry, method, problem);
    if (plan.blocked.empty()) {
      for (Lsp& lsp : plan.lsps) {
        target[moving.at(lsp.name)] = std::move(lsp);
      }
      return target;
    }
    for (const Blocked& blocked : plan.blocked) {
      placements.push_back(staying.place(target[moving.at(blocked.demand.name)]).value());
      moving.erase(blocked.demand.name);
      stuck.push_back({blocked.demand.name, blocked.reason});
    }
  }
}

Figures figures_with(const Network& network, std::span<const Lsp> fixed, std::span<const Lsp> movable) {
  Occupancy occupancy(network);
  const auto placements = std::pair(place_all(occupancy, fixed), place_all(occupancy, movable));
  return figures_of(occupancy);
}

/// The part of a time limit that is kept for ordering the moves.
constexpr double ordering_share = 0.25;
constexpr Seconds default_ordering_time{3};

}  // namespace

Reoptimisation plan_reoptimisation(const Registry& registry, std::string_view method, const Network& network,
                                   const RunningNetwork& running, const PlanOptions& options) {
  PlanOptions ordering = options;
  Migration migration(registry, method, network, running, ordering);
  Reoptimisation result;
  result.before = result.after = result.target = migration.figures();

  PlanOptions planning = options;
  if (options.time_limit) {
    *planning.time_limit *= 1 - ordering_share;
  }
  std::vector<Reoptimisation::Stuck> unplanned;
  const std::vector<Lsp> target = plan_target(registry, method, network, running, planning, unplanned);
  const Figures goal = figures_with(network, running.fixed, target);
  if (!is_better(goal, result.before, options.minimise)) {
    return result;
  }
  if (!options.time_limit && !options.iterations && options.runtime.elapsed) {
    ordering.time_limit = options.runtime.elapsed() + default_ordering_time;
  }

  const auto falls_short = [&] { return is_better(goal, migration.figures(), options.minimise); };
  migration.move_towards(target);
  // What the groups give up may be the room that was lacking.
  while (falls_short() && migration.improve_groups()) {
    migration.move_towards(target);
  }
  result.rounds = migration.rounds();
  result.after = migration.figures();
  result.target = falls_short() ? goal : result.after;
  result.stuck = std::move(unplanned);
  if (falls_short()) {
    std::ranges::move(migration.left_behind(target), std::back_inserter(result.stuck));
  }
  return result;
}

}  // namespace gmpls
