// Graceful shutdown (RFC 5817): asks the head ends of LSPs to take them off a node or a link.
#pragma once

#include <span>

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// For every LSP that comes to the node or, if not `whole_node`, for those that come or go by one of the links.
void ask_for_reroutes(Context& context, bool whole_node, std::span<const PortId> links);

}  // namespace gmpls::rsvp
