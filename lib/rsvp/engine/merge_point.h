// The merge point in facility backup (RFC 4090 section 7), and the messages that come and go by a bypass.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Call when the LSP's incoming link has failed. True if its state is to stay, for a backup Path to refresh.
bool await_backup(Context& context, LspState& lsp);
/// Call for a PathTear from the previous hop. True if the state must stay, because a backup Path still refreshes it.
bool is_held_by_backup(Context& context, const LspState& lsp);
/// Call for a Path from the previous hop, as opposed to a backup Path.
void note_own_path(Context& context, const LspState& lsp);

/// Sends a Resv, a ResvTear or a PathErr to the point of local repair, if one is refreshing the LSP.
void copy_to_repairer(Context& context, const LspState& lsp, const Message& message);
/// Sends the message to the previous hop, and a copy to any point of local repair.
void send_upstream(Context& context, const LspState& lsp, Message message);

/// Handles the message and returns true if it is about a backup Path. `bytes` are the message's, and `from` is how it
/// came.
bool receive_backup_message(Context& context, ByteView bytes, Message& message, const Tunnelled& from);
void receive_tunnelled(Context& context, const Tunnelled& arrived);

}  // namespace gmpls::rsvp
