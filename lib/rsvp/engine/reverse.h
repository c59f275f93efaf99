// The reverse direction of a bidirectional LSP (RFC 3473 section 3).
//
// It is made on the Path. A node sends to the Upstream Label that it was given, and gives the next hop one of its
// own, but only once its switch has the entry. Packets carry one label, and take the same bandwidth as forwards.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// For a Path with an Upstream Label: reserves the reverse direction's bandwidth and label, and puts them in `changed`.
std::optional<ErrorSpec> admit_reverse(Context& context, const Path& path, LspState& changed);
/// Moves what `admit_reverse` reserved, if anything, into the LSP. Its Path is passed on once the switch has the entry.
void install_reverse(Context& context, LspState& lsp, std::unique_ptr<ReverseState> admitted);

/// The Upstream Label for the next hop. Nothing at the egress.
std::optional<Label> reverse_label(const LspState& lsp);
/// Call before removing an LSP if the next hop may not hear of that, to keep its Upstream Label from being reused.
void quarantine_reverse(Context& context, const LspState& lsp);

}  // namespace gmpls::rsvp
