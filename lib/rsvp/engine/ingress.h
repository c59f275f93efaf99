// LSPs that start here: setup, make before break (RFC 3209 section 4.6.4) and removal. This file carries out the
// actions of the state machine in head_end.h.
//
// A setup or change that fails is torn down and forgotten. An LSP that was up and loses its reservation is shown
// as down, and keeps asking.
#pragma once

#include <string>

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void set_tunnel(Context& context, LspSpec spec, OnOutcome done);
void cancel_attempt(Context& context, const std::string& name, InstanceId instance, OnOutcome done);
void remove_tunnel(Context& context, const std::string& name, OnOutcome done);
void restore_tunnel(Context& context, LspSpec spec, const LspKey& key);
void start_waiting_setups(Context& context);
/// Signals again the LSPs whose first link was missing from the config, if it is back.
void readmit_stranded(Context& context);

/// The other procedures call these when something happens to an LSP that starts here. Each may remove `lsp`.
void ingress_reserved(Context& context, LspState& lsp);
void ingress_lost(Context& context, LspState& lsp);
void ingress_failed(Context& context, LspState& lsp, const ErrorSpec& error);
void ingress_timeout(Context& context, LspState& lsp);
/// The LSP's first link is being removed from the config. The LSP stays, shown as down, with no path state.
void ingress_stranded(Context& context, LspState& lsp);

}  // namespace gmpls::rsvp
