// What users ask of the PCE. An invalid request throws InputError and changes nothing. A valid one that cannot be met
// fails through its Completion, and leaves no label or bandwidth behind.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// If the same LSP exists already, this only waits for it to be up.
void add_lsp(State& state, const control::Addition& addition, Completion completion);
void change_lsp(State& state, const control::Change& change, Completion completion);
void delete_lsp(State& state, const std::string& name, Completion completion);
/// Frees the name and the route even if the ingress does not answer. The ingress is told to stop when it returns.
void force_deletion(State& state, const std::string& name, Completion completion);

/// Adds an LSP that was planned on a copy of the network. `request` supplies the options that an Lsp does not have.
void add_planned(State& state, const Chosen& lsp, Request request, std::uint64_t origin, Completion completion);
/// Moves an LSP, or sets up one that is down, on hops that were planned on a copy. It is placed by `method` from then
/// on.
void move_planned(State& state, const Lsp& lsp, const std::string& method, OnResult done);

/// Throws InputError, suggesting the nearest name, if there is no such LSP.
const Record& record_named(const State& state, const std::string& name);
/// Throws InputError if there is no such LSP, or if it is a standby or a bypass that the PCE has made.
void require_users_lsp(const State& state, const std::string& name);

}  // namespace gmpls::pce
