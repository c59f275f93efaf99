// What nodes report. A node is the authority on what it holds, and the PCE on what should be deleted; so an LSP that
// the PCE does not know is adopted, one that a node has lost is set up again, and nothing is booked twice.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Returns why the node is refused, if it is.
std::optional<std::string> receive_report(State& state, const std::string& node, control::Report report);
void node_lost(State& state, const std::string& node, const std::string& why);

/// Builds the topology anew if a node has changed, and books every LSP in it.
void refresh_topology(State& state);

}  // namespace gmpls::pce
