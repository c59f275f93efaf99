#pragma once

#include <span>
#include <vector>

#include "lib/plan/paths.h"

namespace gmpls {

/// The tunnels of Lemma 1 in Solano et al., "All-Optical Label Stacking". The primary ones are the longest stretches
/// that two routes have in common. The secondary ones are what is left of a primary tunnel before another joins it,
/// after another leaves it, or between the two. They include those of one link.
std::vector<Route> candidate_tunnels(std::span<const Route> routes);

}  // namespace gmpls
