// Creates, updates and deletes the records of standbys and bypasses, to match the LSPs that they protect. It routes
// nothing: repairs.h sets up one that is missing, and moves one that is out of place, as it does for any LSP.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Call after any change to a record. For an LSP, it makes, updates or deletes the standby. For a standby, it wakes the
/// LSP.
void tend(State& state, Record& record);
/// Makes the bypasses that locally protected LSPs need, and deletes those that none does.
void sweep_bypasses(State& state);
/// Whether the answer to the user must wait for a standby or a bypass to come up. If so, the record is woken later.
bool awaits_companions(State& state, Record& record);
/// Wakes every record for which `awaits_companions` was true.
void wake_awaiting(State& state);

}  // namespace gmpls::pce
