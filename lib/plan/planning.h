// The one way to get a plan, for a file of demands and for a single new LSP alike.
//
// Whatever the method, a plan breaks no capacity, label budget, stack limit or bound on distance, keeps every given
// route, and accounts for every demand: it is carried, or it is blocked with the limit that it met. Each LSP has been
// bound into real label tables beside the live ones, and a packet has been forwarded along it.
#pragma once

#include <string_view>

#include "lib/plan/registry.h"

namespace gmpls {

/// The new LSPs, in the order of their first demands, and the blocked demands. `problem.live` ends as it began.
/// Unnamed demands get LSPs named "FROM-TO", "FROM-TO-2" and so on.
/// Throws InputError for a bad method, option or demand, and for a name that is repeated or live.
Plan make_plan(const Registry& registry, std::string_view method, const Problem& problem);

/// The same, for a solution that is already there.
Plan finish_plan(const Problem& problem, const Solution& solution);

}  // namespace gmpls
