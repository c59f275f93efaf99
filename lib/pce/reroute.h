// Finds new routes for LSPs that are down: by priority, and again whenever resources come back.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Something was freed or mended, so what waits is worth another try.
void resources_returned(State& state);

void reroute_waiting(State& state);

}  // namespace gmpls::pce
