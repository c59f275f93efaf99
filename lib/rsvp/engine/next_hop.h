// Following an explicit route (RFC 3209 section 4.3.4).
#pragma once

#include <optional>

#include <tl/expected.hpp>

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Nothing at the egress.
tl::expected<std::optional<NextHop>, Error> choose_next_hop(const NodeConfig& config, const Path& path, bool ingress);

/// The explicit route to send to the next hop.
std::optional<RouteObject> onward_route(const NodeConfig& config, const Path& path, const NextHop& next);

/// Whether a recorded route has been through this node (RFC 3209 section 4.4.4).
bool passes_through(const NodeConfig& config, const RouteObject& record);

}  // namespace gmpls::rsvp
