// Takes what a user asked for from the store to the switches, by another route if the first fails, and tells the user.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Starts the next instance that the record's errand needs, or concludes it. The path must be at rest.
void pursue(State& state, Record& record);
/// For an errand that is stored: pursues it if that is due, and tells its users what there is to tell.
void run_errand(State& state, Record& record);
/// Tells everyone who waits for the errand.
void tell_all(Errand& errand, const std::optional<Failure>& failure);

}  // namespace gmpls::pce
