// What the IGP says of each link: its metric, its bandwidth, and the reservations of LSPs that the PCE does not know,
// such as those that ordinary routers start.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Applies those values to the TE database, even for links that a node has described itself.
void follow_advertised_links(State& state);

}  // namespace gmpls::pce
