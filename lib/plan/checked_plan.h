// A plan for an empty network, together with its label tables and the proof that they forward.
#pragma once

#include "lib/plan/registry.h"
#include "lib/plan/tally.h"

namespace gmpls {

struct CheckedPlan {
  Plan plan;
  /// Its `lsps` are in the order of the plan's.
  Tables tables;
  /// Its walks have no steps: see `tally`.
  Verification verification;
  Tally tally;
  Summary summary;
};

/// The first half of `make_plan`: checks the problem, and returns the method's answer, which is not yet to be trusted.
Solution solve(const Registry& registry, std::string_view method, const Problem& problem);

/// Gives what `finish_plan`, `build_tables`, `verify` and `summarise` give in turn. Where every LSP fits, it binds and
/// forwards each only once. `problem.live` must be empty. Throws std::logic_error if the tables are not sound.
CheckedPlan check_solution(const Problem& problem, Solution solution);

}  // namespace gmpls
