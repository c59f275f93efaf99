// Brings each LSP in line with its record, one step at a time:
//
//   deleting, or installed but broken   stop the ingress, release the nodes; then erase it, or wait for a route
//   it has a next version               install that, then release the one before (make before break)
//
// A step starts only when the record is stored and the ingress is there, and every step can be repeated.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Stores the records that changed, in one commit, and drives each that can move.
void run_records(State& state);

/// Makes `spec` the record's next version, under a new number.
void propose(State& state, Record& record, LspSpec spec, Occupancy::Placement placement);
/// Marks an installed LSP as carrying nothing, so that it is cleared and rerouted.
void mark_broken(State& state, Record& record, std::string why);
void mark_deleting(State& state, Record& record);
/// Why the route cannot carry traffic, if a link of it is known to be down.
std::optional<std::string> dead_link(const State& state, const LspSpec& spec);

/// Books what the record has in the network, as far as the books can take it.
void book(State& state, Record& record);

}  // namespace gmpls::pce
