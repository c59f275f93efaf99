// The requests that an ingress serves by itself when it has no PCE. It knows only its own links, so the user must give
// the route, and the LSP can only be signalled, not pushed. Each function throws InputError for an invalid request.
#pragma once

#include "lib/control/agent.h"
#include "lib/control/failure.h"
#include "lib/control/request.h"

namespace gmpls::control {

void add_local_lsp(Agent& agent, const Addition& addition, TimePoint now, OnResult done);
void change_local_lsp(Agent& agent, const Change& change, TimePoint now, OnResult done);
/// With `tell_pce`, the deletion is remembered until the PCE has heard of it.
void delete_local_lsp(Agent& agent, const std::string& name, bool tell_pce, TimePoint now, OnResult done);

/// Throws InputError unless the LSP starts at this node.
LspStatus local_status(const Agent& agent, const std::string& name);

}  // namespace gmpls::control
