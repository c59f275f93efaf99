// Orders make-before-break moves from a running network towards a target, within every limit.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "lib/plan/reoptimise.h"

namespace gmpls {

using Rounds = std::vector<std::vector<Lsp>>;

struct Migration {
  /// As in a Reoptimisation.
  Rounds rounds;
  /// After each round.
  std::vector<Reoptimisation::Figures> figures;
};

/// Plans one demand beside the live LSPs. The problem has no options.
using PlanOne = std::function<Plan(Problem)>;

/// `target` has a version for each movable LSP, in the same order. Where LSPs wait for each other's bandwidth or
/// labels, some step aside first. If that is not enough, the rest make what gains they can one by one.
Migration migrate(const Network& network, const RunningNetwork& running, std::span<const Lsp> target,
                  const PlanOne& plan_one);

/// The LSPs that are not at their target after the rounds, each with what keeps it away.
std::vector<Reoptimisation::Stuck> left_behind(const Network& network, const RunningNetwork& running,
                                               const Rounds& rounds, std::span<const Lsp> target);

Reoptimisation::Figures figures_of(const Occupancy& occupancy);

}  // namespace gmpls
