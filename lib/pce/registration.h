// Handles what nodes report, above all when they register after a restart of either side. A node is the authority on
// what it holds, and the PCE on what should be deleted. So the PCE adopts an LSP that it does not know, sets up again
// one that a node has lost, and books none twice.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Returns why the node is refused, if it is.
std::optional<std::string> receive_report(State& state, const std::string& node, control::Report report);

/// Enters a node's description in the TE database, wherever it came from.
Peer& learn_node(State& state, NodeConfig config);
/// The link with these two ends has gone down or come up.
void link_state_changed(State& state, Interface near, Interface far);
/// Call after the TE database changes. Books the instances whose links were unknown until now, and has the repair pass
/// look for LSPs that are over a limit.
void follow_te_database(State& state);

}  // namespace gmpls::pce
