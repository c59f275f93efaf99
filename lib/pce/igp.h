// The TE database follows a routing protocol.
//
// A node describes its own links, and any other router of the IGP is entered as an ordinary router. A link that the IGP
// withdraws is down, whoever is at its ends, and is forgotten after an hour. Bandwidth that the IGP shows as reserved,
// and that is not in the books, is taken off the link's capacity.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Give it the IGP's whole database each time. It acts on what has changed since the last call.
void follow_igp(State& state, const igp::Database& database);
/// The routing daemon does not answer. Its last database stays in use, so that its restart takes no LSP down.
void igp_interrupted(State& state);

/// Call when a node registers that the IGP has already shown as an ordinary router. The node replaces that router.
void replace_igp_router(State& state, const NodeConfig& node);
/// Whether the PCE's config has an ordinary router of this name.
bool is_listed_router(const State& state, const std::string& name);

}  // namespace gmpls::pce
