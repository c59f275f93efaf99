#pragma once

#include "lib/plan/registry.h"

namespace gmpls {

/// About how long it will take to plan the demands by `cspf+mp2p` and to check that plan, which no method does much
/// sooner. It does both for a sample of the demands and times that by the problem's clock. So it misses what only the
/// whole load brings about, such as the searches round full links. `problem.live` must be empty.
Seconds forecast_simplest_plan(const Registry& registry, const Problem& problem);

}  // namespace gmpls
