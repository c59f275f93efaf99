// The PROTECTION and ASSOCIATION objects of RFC 4872. A protected LSP is signalled as "1:N with extra traffic", with
// N = 1 and no extra traffic: two LSPs of one session. The switches choose between them, so the N bit is set.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// The standby of a working path, or the working path of a standby. Null unless it is signalled from here.
HeadEnd* partner_of(Context& context, const LspSpec& spec);
/// Adds PROTECTION and ASSOCIATION to the Path of an LSP that starts here, if it has path protection.
void mark_path_protection(Context& context, const LspSpec& spec, Path& path);
/// Updates those objects and sends the Path again, if the partner's LSP id or the path that has the traffic has
/// changed.
void remark_path_protection(Context& context, HeadEnd& head_end);

/// Why this node cannot give the protection that a Path asks for.
std::optional<Error> check_protection(const Path& path, bool egress);
/// At the egress of a protected bidirectional LSP: whether its reverse direction is the working path or the standby.
Boxed<PathRole> reverse_role(const NodeConfig& config, const LspState& lsp);

}  // namespace gmpls::rsvp
