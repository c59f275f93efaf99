// An errand is a user's add, change or delete of one LSP, from when it is stored until the user is answered. These
// functions get it into the switches, try another route if a node refuses the first, and give the answer.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Starts the next instance that the record's errand needs, or ends the errand. No other change to the LSP's path may
/// be under way.
void pursue(State& state, Record& record);
/// The next step of an errand that is on disk: calls `pursue` if that is due, and answers any user whose wait is over.
void run_errand(State& state, Record& record);
/// Answers every user who waits for the errand.
void tell_all(Errand& errand, const std::optional<Failure>& failure);

}  // namespace gmpls::pce
