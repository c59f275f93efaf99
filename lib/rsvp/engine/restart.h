// Graceful restart (RFC 3473 section 9, RFC 5063).
//
// A restarted daemon has no RSVP state, but its switch still has the label entries. Each upstream neighbour sends its
// Paths again, with the label that it was using. The node passes them on, and downstream neighbours answer with the
// same labels as before. Entries are looked up by their action, so each LSP finds the entry that it had. Downstream
// neighbours also list their LSPs in RecoveryPaths, so that those which ended during the restart are torn down.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void neighbour_restarted(Context& context, PortId link, const Hello& hello);

/// For an LSP whose previous hop has restarted: sends that node a RecoveryPath, and sets a timer to repeat it or give
/// up.
void await_recovered_path(Context& context, LspState& lsp);

void begin_recovery(Context& context);
void receive_recovery_path(Context& context, PortId link, const RecoveryPath& recovery);
/// Call when an LSP has been recovered. More may follow, so recovery is not ended just yet.
void note_recovery(Context& context);
/// Ends recovery once all LSPs are back or the time is up, and removes the switch's entries that no LSP has claimed.
void run_recovery(Context& context);

}  // namespace gmpls::rsvp
