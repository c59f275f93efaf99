// Resv messages: binding labels from the egress backwards (RFC 3209 section 4.1.1).
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void receive_resv(Context& context, PortId link, const Resv& resv);

/// Finds or makes the entry that leads to what downstream asked for, and answers upstream once the switch has it.
void bind_labels(Context& context, LspState& lsp);

void send_resv(Context& context, LspState& lsp);

/// For an LSP that its upstream neighbour is no longer to hear of in a Resv.
void leave_shared_resv(Context& context, LspState& lsp);
/// What the Resv gives upstream. The LSP must have a binding.
LabelObject advertised_label(const NodeConfig& config, const LspState& lsp);

/// Frees the LSP's labels and tells nobody. Its Path is repeated until it has some again.
void forget_reservation(Context& context, LspState& lsp);
/// For a label that is about to go while the node upstream may still be using it.
void quarantine_label(Context& context, const LspState& lsp);

/// What the switch must do for the next hop, which has made its reservation.
Output output_of(const NodeConfig& config, const LspState& lsp);
Style style_of(const LspState& lsp);
TrafficSpec flowspec_of(const LspState& lsp);

}  // namespace gmpls::rsvp
