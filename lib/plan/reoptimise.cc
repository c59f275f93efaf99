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

auto rank(const Figures& figures, Objective objective) {
  return Score{
      .added_labels = figures.labels, .max_stack = figures.max_stack, .max_node_labels = figures.max_node_labels}
      .rank(objective);
}

}  // namespace

Reoptimisation plan_reoptimisation(const Registry& registry, std::string_view method, const Network& network,
                                   const RunningNetwork& running, const PlanOptions& options) {
  Reoptimisation result;
  result.before = result.after = result.target = figures_with(network, running.fixed, running.movable);
  std::vector<Reoptimisation::Stuck> unplanned;
  const std::vector<Lsp> target = plan_target(registry, method, network, running, options, unplanned);
  const Figures goal = figures_with(network, running.fixed, target);
  if (rank(goal, options.minimise) >= rank(result.before, options.minimise)) {
    return result;
  }
  result.target = goal;

  // The method's time is spent, and detours take little.
  PlanOptions quick{.max_stretch = options.max_stretch, .seed = options.seed, .iterations = 0};
  const Migration migration = migrate(network, running, target, [&](Problem problem) {
    problem.options = quick;
    return make_plan(registry, method, problem);
  });
  // A migration that gets stuck may end in a worse state than one that it passed through.
  std::size_t kept = 0;
  for (std::size_t round = 0; round < migration.rounds.size(); ++round) {
    const auto now = rank(migration.figures[round], options.minimise);
    if (now < rank(result.after, options.minimise)) {
      result.after = migration.figures[round];
      kept = round + 1;
    }
  }
  result.rounds.assign(migration.rounds.begin(), migration.rounds.begin() + static_cast<std::ptrdiff_t>(kept));
  result.stuck = std::move(unplanned);
  if (rank(result.after, options.minimise) > rank(goal, options.minimise)) {
    std::ranges::copy(left_behind(network, running, result.rounds, target), std::back_inserter(result.stuck));
  }
  return result;
}

}  // namespace gmpls
