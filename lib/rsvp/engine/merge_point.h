// The merge point in facility backup (RFC 4090 section 7), and the messages that come and go by a bypass.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// For an LSP whose incoming link has failed. True if its state is to stay, for a backup Path to refresh.
bool await_backup(Context& context, LspState& lsp);
/// For a PathTear from the previous hop. True if a backup Path still holds the LSP.
bool is_held_by_backup(Context& context, const LspState& lsp);
/// For a Path from the previous hop.
void note_own_path(Context& context, const LspState& lsp);

/// Sends a Resv, a ResvTear or a PathErr to the point of local repair, if one is refreshing the LSP.
void copy_to_repairer(Context& context, const LspState& lsp, const Message& message);
/// That, and to the previous hop.
void send_upstream(Context& context, const LspState& lsp, Message message);

/// Takes a message if it is about a backup Path. `bytes` are those of the message, and `from` is how it came.
bool receive_backup_message(Context& context, ByteView bytes, Message& message, const Tunnelled& from);
void receive_tunnelled(Context& context, const Tunnelled& arrived);

}  // namespace gmpls::rsvp
