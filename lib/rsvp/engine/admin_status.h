// What an ingress does when a node downstream sets the administrative status (RFC 3473 sections 7.2 and 7.3).
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Copies the ADMIN_STATUS bits that a node downstream has set into the LSP's Path, from now on.
void reflect_admin_status(Context& context, LspState& lsp, AdminStatus asked);

/// Tears the LSP down, as `asker` wants. Its name stays, shown as down, until it is set again or deleted. This may
/// remove `lsp`.
void delete_on_request(Context& context, LspState& lsp, Interface asker);

}  // namespace gmpls::rsvp
