// Writes all that has changed in one commit, and lets go on what had to be stored first.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

void store_changes(State& state);
/// Takes on what the store held at the start.
void recall(State& state, Memory memory);

}  // namespace gmpls::pce
