// Resv messages: binding labels from the egress backwards (RFC 3209 section 4.1.1).
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void receive_resv(Context& context, PortId link, const Resv& resv);

/// Finds or makes the label entry that produces the stack which the next hop asked for. Sends the Resv upstream once
/// the switch has confirmed it.
void bind_labels(Context& context, LspState& lsp);

void send_resv(Context& context, LspState& lsp);

/// Takes the LSP out of the Resv that it shares with its session's other senders.
void leave_shared_resv(Context& context, LspState& lsp);
/// The label that the LSP's Resv gives upstream. The LSP must have a binding.
LabelObject advertised_label(const NodeConfig& config, const LspState& lsp);

/// Frees the LSP's labels without sending a ResvTear. Its Path is repeated until a new Resv comes.
void forget_reservation(Context& context, LspState& lsp);
/// Call before freeing a label that the node upstream may still be sending on, to keep the value from being reused.
void quarantine_label(Context& context, const LspState& lsp);

/// The link and the labels with which to send to the next hop. The LSP must have had its Resv.
Output output_of(const NodeConfig& config, const LspState& lsp);
Style style_of(const LspState& lsp);
TrafficSpec flowspec_of(const LspState& lsp);

}  // namespace gmpls::rsvp
