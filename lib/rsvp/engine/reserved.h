// What a node's links have reserved at each priority, for a routing protocol to advertise (RFC 3630 section 2.5.8).
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

std::map<PortId, RateByPriority> reserved_by_priority(const Context& context);

}  // namespace gmpls::rsvp
