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

struct Target {
  /// In the order of the movable LSPs.
  std::vector<Lsp> movable;
  std::vector<Lsp> revived;
  std::vector<Reoptimisation::Stuck> stuck;
};

/// Plans the movable LSPs afresh, together with those that are down. One that is up and that the method cannot carry
/// stays as it is, and the others are planned round it.
Target plan_target(const Registry& registry, std::string_view method, const Network& network,
                   const RunningNetwork& running, const PlanOptions& options) {
  Occupancy staying(network);
  std::vector<Occupancy::Placement> placements = record_all(staying, running.fixed);
  Target target{running.movable};
  std::map<std::string, std::size_t> moving;
  for (std::size_t position = 0; position < target.movable.size(); ++position) {
    if (const std::string& name = target.movable[position].name;
        name.empty() || !moving.emplace(name, position).second) {
      throw InputError(fmt::format("each LSP needs a name of its own, and '{}' is not", name));
    }
  }
  const auto was_up = [&](const Blocked& blocked) { return moving.contains(blocked.demand.name); };
  while (true) {
    Problem problem{.live = staying, .unusable = running.unusable, .options = options, .avoided = running.avoided};
    for (const auto& [name, position] : moving) {
      problem.demands.push_back(demand_of(network, target.movable[position]));
      problem.start.push_back(target.movable[position].hops);
    }
    problem.demands.insert(problem.demands.end(), running.down.begin(), running.down.end());
    problem.start.resize(problem.demands.size());
    Plan plan = make_plan(registry, method, problem);
    if (std::ranges::none_of(plan.blocked, was_up)) {
      for (Lsp& lsp : plan.lsps) {
        const auto position = moving.find(lsp.name);
        (position == moving.end() ? target.revived.emplace_back() : target.movable[position->second]) = std::move(lsp);
      }
      for (const Blocked& blocked : plan.blocked) {
        target.stuck.push_back({blocked.demand.name, blocked.reason});
      }
      return target;
    }
    for (const Blocked& blocked : plan.blocked) {
      if (was_up(blocked)) {
        placements.push_back(staying.record(target.movable[moving.extract(blocked.demand.name).mapped()]));
        target.stuck.push_back({blocked.demand.name, blocked.reason});
      }
    }
  }
}

Figures figures_at(const Network& network, const RunningNetwork& running, const Target& target) {
  Occupancy occupancy(network);
  const auto placements = std::tuple(record_all(occupancy, running.fixed), record_all(occupancy, target.movable),
                                     record_all(occupancy, target.revived));
  Figures figures = figures_of(occupancy);
  figures.down = running.down.size() - target.revived.size();
  return figures;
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
  Target target = plan_target(registry, method, network, running, planning);
  const Figures goal = figures_at(network, running, target);
  if (!is_better(goal, result.before, options.minimise)) {
    return result;
  }
  if (!options.time_limit && !options.iterations && options.runtime.elapsed) {
    ordering.time_limit = options.runtime.elapsed() + default_ordering_time;
  }

  const auto falls_short = [&] { return is_better(goal, migration.figures(), options.minimise); };
  migration.move_towards(target.movable, target.revived);
  // What the groups give up may be the room that was lacking.
  while (falls_short() && migration.improve_groups()) {
    migration.move_towards(target.movable, target.revived);
  }
  result.rounds = migration.rounds();
  result.after = migration.figures();
  result.target = falls_short() ? goal : result.after;
  result.stuck = std::move(target.stuck);
  if (falls_short()) {
    std::ranges::move(migration.left_behind(target.movable), std::back_inserter(result.stuck));
  }
  return result;
}

}  // namespace gmpls
