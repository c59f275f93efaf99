// Graceful restart (RFC 3473 section 9, RFC 5063).
//
// The restarted node starts from the entries in its switch. Upstream neighbours send each Path again, with the label
// that they hold; downstream ones answer as before; and since an entry is its action, the LSP binds to the entry that
// it had. Downstream neighbours also list their LSPs in RecoveryPaths, so those that ended meanwhile are torn down.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void neighbour_restarted(Context& context, PortId link, const Hello& hello);

/// For an LSP whose previous hop is recovering: offers it a RecoveryPath, and sets when to do so again or give up.
void await_recovered_path(Context& context, LspState& lsp);

void begin_recovery(Context& context);
void receive_recovery_path(Context& context, PortId link, const RecoveryPath& recovery);
/// Something was recovered just now, so more may follow.
void note_recovery(Context& context);
/// Sweeps what nobody has claimed, once all is back or the time is up.
void run_recovery(Context& context);

}  // namespace gmpls::rsvp
