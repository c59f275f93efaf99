#pragma once

#include "lib/plan/method.h"

namespace gmpls::optimiser {

/// Places each demand in turn at the least cost in new labels, and moves nothing. Where bandwidth is scarce it has a
/// price too, since a link that fills up forces later LSPs to build new labels round it.
/// Blocked demands are given no reason.
Solution place_online(const Problem& problem);

}  // namespace gmpls::optimiser
