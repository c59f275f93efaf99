// Keeps standbys and bypasses in step with the LSPs that they protect. It only says which there should be, and what
// is asked of them. Repairs then set up one that is missing, and move one that is out of place, like any LSP.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// After any change to a record: makes, updates or deletes its standby, or tells a standby's LSP.
void tend(State& state, Record& record);
/// Makes the bypasses that locally protected LSPs need, and deletes those that none does.
void sweep_bypasses(State& state);
/// Whether the user of the record's errand should wait for a companion. If so, the record is woken again.
bool awaits_companions(State& state, Record& record);
/// Has each of those look again.
void wake_awaiting(State& state);

}  // namespace gmpls::pce
