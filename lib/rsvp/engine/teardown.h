// PathTear and ResvTear (RFC 2205 sections 3.1.5 and 3.1.6).
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void receive_path_tear(Context& context, PortId link, const PathTear& tear);
void receive_resv_tear(Context& context, PortId link, const ResvTear& tear);

/// Here and below, `passed_on` is of the tear that is the cause, if one is (RFC 2205 section 3.10).
void send_path_tear(Context& context, LspState& lsp, const std::vector<RawObject>& passed_on = {});
/// Undoes what ties the LSP to the neighbour that it comes from.
void leave_previous_hop(Context& context, LspState& lsp);

/// Removes the LSP here and downstream. `lsp` is gone afterwards.
void tear_down(Context& context, LspState& lsp, const std::vector<RawObject>& passed_on = {});
/// The same, but the tear waits for the switch, which would send on labels that others had freed if it hung now.
void tear_down_behind_switch(Context& context, LspState& lsp);
/// Removes the LSP here only.
void erase_state(Context& context, LspState& lsp);

/// Frees the LSP's labels here and upstream. Its path state stays, so it comes back when a Resv does.
void drop_reservation(Context& context, LspState& lsp, const std::vector<RawObject>& passed_on = {});

}  // namespace gmpls::rsvp
