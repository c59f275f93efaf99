// The point of local repair in facility backup (RFC 4090 section 6). The switch turns the traffic aside by itself; the
// engine chooses the bypass, keeps the LSP alive through it, and tells the head end.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Null unless the LSP asks for local protection.
Guard* guard_of(Context& context, const LspState& lsp);
/// Whenever its Path is new or has changed.
void track_guard(Context& context, const LspState& lsp);
void drop_guard(Context& context, const LspState& lsp);

/// For a Resv that has come by the LSP's own link.
void guard_reservation(Context& context, LspState& lsp);
void unguard_reservation(Context& context, const LspState& lsp);
/// When a bypass, or the state of a link, has changed. It may end LSPs that were under repair.
void review_bypasses(Context& context);
/// For this node's hop in the recorded route of a Resv.
std::uint8_t protection_flags(Context& context, const LspState& lsp);

/// For an LSP whose outgoing link has failed. False if it has no bypass.
bool begin_repair(Context& context, LspState& lsp);
void end_repair(Context& context, LspState& lsp);
/// False unless the LSP is under repair.
bool send_backup_path(Context& context, LspState& lsp, const Path& onward);
/// Does nothing unless a backup Path has been sent.
void send_backup_tear(Context& context, const LspState& lsp);

/// Takes a Resv, a ResvTear or a PathErr that answers a backup Path, which `is_genuine` must vouch for.
using Vouch = std::function<bool(PortId protected_link, std::uint64_t& last_sequence)>;
bool receive_backup_answer(Context& context, Message& message, const Vouch& is_genuine);

/// The LSP of that session and LSP id whose sender address is another, if it asks for local protection.
LspState* protected_by(Context& context, const Session& session, const Sender& backup);
/// Signed with the keys of the protected link, in an IP packet.
Bytes packet_for_bypass(Context& context, PortId protected_link, IpEnds ends, const Message& message);

}  // namespace gmpls::rsvp
