#pragma once

#include "lib/plan/trial.h"

namespace gmpls::optimiser {

/// Anneals on every worker, in rounds that grow longer, until time is up or rounds bring nothing. `start` must be
/// within every limit, and pass no node twice. Blocked demands are given no reason. It ends `reserve` before the
/// time limit.
Solution search(const Problem& problem, const Solution& start, const Score& start_score, Seconds reserve);

}  // namespace gmpls::optimiser
