// The reverse direction of a bidirectional LSP (RFC 3473 section 3).
//
// It is made on the Path. A node sends to the Upstream Label that it was given, and gives the next hop one of its
// own, but only once its switch has the entry. Packets carry one label, and take the same bandwidth as forwards.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// For a Path with an Upstream Label, into `changed`: takes the bandwidth and the label that packets need.
std::optional<ErrorSpec> admit_reverse(Context& context, const Path& path, LspState& changed);
/// Gives the LSP what was admitted, which may be nothing. Its Path then waits for the switch.
void install_reverse(Context& context, LspState& lsp, std::unique_ptr<ReverseState> admitted);

/// The Upstream Label for the next hop. Nothing at the egress.
std::optional<Label> reverse_label(const LspState& lsp);
/// For an LSP that is about to go, of which the next hop may not hear.
void quarantine_reverse(Context& context, const LspState& lsp);

}  // namespace gmpls::rsvp
