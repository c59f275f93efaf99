// The reservations of LSPs that the PCE does not know, such as those that ordinary routers start.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Limits each fibre's capacity to what the IGP says may be reserved, less what others have reserved.
void follow_foreign_bandwidth(State& state);

}  // namespace gmpls::pce
