// What nodes report. A node is the authority on what it holds, and the PCE on what should be deleted; so an LSP that
// the PCE does not know is adopted, one that a node has lost is set up again, and nothing is booked twice.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Returns why the node is refused, if it is.
std::optional<std::string> receive_report(State& state, const std::string& node, control::Report report);

/// Enters a node's description in the TE database, wherever it came from.
Peer& learn_node(State& state, NodeConfig config);
/// The link with these two ends has gone down or come up.
void link_state_changed(State& state, Interface near, Interface far);
/// After changes to the TE database: books what could not be booked, and looks at what may now be over a limit.
void follow_te_database(State& state);

}  // namespace gmpls::pce
