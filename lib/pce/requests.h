// What users ask of the PCE. A request that is wrong in itself throws InputError and changes nothing; one that
// cannot be met is told through its Completion, and leaves no label or bandwidth behind.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Asking again for an LSP that is there just waits for it.
void add_lsp(State& state, const control::Addition& addition, Completion completion);
void change_lsp(State& state, const control::Change& change, Completion completion);
void delete_lsp(State& state, const std::string& name, Completion completion);
/// Frees the name and the route even if the ingress does not answer. That is left with a debt to stop the LSP.
void force_deletion(State& state, const std::string& name, Completion completion);

/// For an LSP that was planned on a copy of the network. `request` gives what an Lsp does not say.
void add_planned(State& state, const Chosen& lsp, Request request, std::uint64_t origin, Completion completion);
/// Moves an LSP, or sets up one that is down, on hops that were planned on a copy. It is placed by `method` from then
/// on.
void move_planned(State& state, const Lsp& lsp, const std::string& method, OnResult done);

/// Throws InputError, with the nearest name.
const Record& record_named(const State& state, const std::string& name);
/// The same, and also for a standby or a bypass that the PCE has made.
void require_users_lsp(const State& state, const std::string& name);

}  // namespace gmpls::pce
