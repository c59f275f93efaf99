#pragma once

#include "lib/plan/registry.h"

namespace gmpls {

/// Routes every demand and then reduces the labels, as the papers do. An LSP that meets a label budget or the stack
/// limit is tried once more by itself, and then around the full correlator banks.
std::unique_ptr<Planner> two_step_planner(Registry::Factory<Router> make_router,
                                          Registry::Factory<Reducer> make_reducer);

}  // namespace gmpls
