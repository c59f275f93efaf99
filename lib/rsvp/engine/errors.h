// PathErr and ResvErr (RFC 2205 sections 3.1.7 and 3.1.8).
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void receive_path_err(Context& context, PortId link, PathErr error);
/// Handles a PathErr that has already been matched to `lsp`. It may remove `lsp`.
void take_path_err(Context& context, LspState& lsp, PathErr error);
void receive_resv_err(Context& context, PortId link, const ResvErr& error);

PathErr path_err_for(const Path& path, const ErrorSpec& error);

/// Each of these also sends a Notify, if the Path or the Resv asked for one (RFC 3473 section 4.3.2).
void send_path_err(Context& context, PortId channel, const Path& path, const ErrorSpec& error);
/// `link` is the data link, if that is known.
void send_resv_err(Context& context, PortId link, const Resv& resv, const Flow& flow, const ErrorSpec& error);

/// Removes an LSP that does not start here, and tells both sides. `lsp` is gone afterwards.
void abort_lsp(Context& context, LspState& lsp, ErrorSpec error);

}  // namespace gmpls::rsvp
