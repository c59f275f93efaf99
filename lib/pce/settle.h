// Decides an LSP's next step after anything has happened to it. It checks the LSP's instances against the state of the
// network, advances any user's request, answers the user, and lists the LSP for repair if it needs that.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Does that for each LSP that State::wake has queued.
void settle_records(State& state);

}  // namespace gmpls::pce
