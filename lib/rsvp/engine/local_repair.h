// The point of local repair in facility backup (RFC 4090 section 6). The switch turns the traffic aside by itself; the
// engine chooses the bypass, keeps the LSP alive through it, and tells the head end.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Null unless the LSP asks for local protection.
Guard* guard_of(Context& context, const LspState& lsp);
/// Call whenever the LSP's Path is new or has changed.
void track_guard(Context& context, const LspState& lsp);
void drop_guard(Context& context, const LspState& lsp);

/// Call for a Resv that has come by the LSP's own link. Chooses the bypass that protects the LSP.
void guard_reservation(Context& context, LspState& lsp);
void unguard_reservation(Context& context, const LspState& lsp);
/// Call when a bypass, or the state of a link, has changed. It may end LSPs that were under repair.
void review_bypasses(Context& context);
/// The "protection available" and "in use" flags for this node's hop in the recorded route of a Resv.
std::uint8_t protection_flags(Context& context, const LspState& lsp);

/// Call when the LSP's outgoing link has failed. False if it has no bypass.
bool begin_repair(Context& context, LspState& lsp);
void end_repair(Context& context, LspState& lsp);
/// Sends the Path through the bypass. Does nothing, and returns false, unless the LSP is under repair.
bool send_backup_path(Context& context, LspState& lsp, const Path& onward);
/// Does nothing unless a backup Path has been sent.
void send_backup_tear(Context& context, const LspState& lsp);

/// `receive_backup_answer` handles a Resv, a ResvTear or a PathErr that answers a backup Path. It calls a Vouch to
/// check the message's INTEGRITY, with the keys of the protected link.
using Vouch = std::function<bool(PortId protected_link, std::uint64_t& last_sequence)>;
bool receive_backup_answer(Context& context, Message& message, const Vouch& is_genuine);

/// Finds the locally protected LSP that a backup Path stands for: the same session and LSP id, but another sender
/// address.
LspState* protected_by(Context& context, const Session& session, const Sender& backup);
/// The message as an IP packet for the bypass, signed with the keys of the protected link.
Bytes packet_for_bypass(Context& context, PortId protected_link, IpEnds ends, const Message& message);

}  // namespace gmpls::rsvp
