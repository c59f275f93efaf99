// The PROTECTION and ASSOCIATION objects of RFC 4872. A protected LSP is signalled as "1:N with extra traffic", with
// N = 1 and no extra traffic: two LSPs of one session. The switches choose between them, so the N bit is set.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// The standby of a working path, or the other way round, if it is signalled from here.
HeadEnd* partner_of(Context& context, const LspSpec& spec);
/// Gives the Path of an LSP that starts here the two objects, if it has path protection.
void mark_path_protection(Context& context, const LspSpec& spec, Path& path);
/// Sends the Path of the head end again, if its partner's LSP id or the path that has the traffic has changed.
void remark_path_protection(Context& context, HeadEnd& head_end);

/// Why this node cannot give the protection that a Path asks for.
std::optional<Error> check_protection(const Path& path, bool egress);
/// At the far end of a bidirectional LSP, the part that its way back plays in any protection.
Boxed<PathRole> reverse_role(const NodeConfig& config, const LspState& lsp);

}  // namespace gmpls::rsvp
