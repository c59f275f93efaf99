#pragma once

#include <memory>

#include "lib/plan/method.h"

namespace gmpls {

/// Lets a planner that knows nothing of protection serve protected demands. It is given each shortest disjoint pair as
/// two demands with given routes. Where there is local protection it plans under a stack limit that is one lower, and
/// the shortest bypasses are added. A problem without protection reaches it unchanged.
std::unique_ptr<Planner> with_shortest_protection(std::unique_ptr<Planner> planner);

}  // namespace gmpls
