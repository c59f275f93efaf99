// Graceful shutdown (RFC 5817): asks the head ends of LSPs to take them off a node or a link.
#pragma once

#include <span>

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Sends the PathErr for every LSP that arrives at the node or, if not `whole_node`, for those that use one of `links`.
void ask_for_reroutes(Context& context, bool whole_node, std::span<const PortId> links);

}  // namespace gmpls::rsvp
