// When IP routing changes, Paths that follow it take the new way (RFC 2205 section 3.6).
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// An LSP stays where it is if there is no route now, or if the new link does not admit it.
void follow_routing_table(Context& context);

}  // namespace gmpls::rsvp
