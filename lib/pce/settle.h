// What follows for an LSP as a whole when something has happened to it: its instances are held against the network,
// its errand is taken a step further, its user is told, and it is listed for repair if it needs that.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Settles each LSP that was woken.
void settle_records(State& state);

}  // namespace gmpls::pce
