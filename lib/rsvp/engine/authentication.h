// INTEGRITY between neighbours (RFC 2747): who signs with what, the handshake, and the replay window of each key.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Whether a message on a link that has keys is to be acted on. Those of the handshake end here.
bool authenticate(Context& context, PortId link, ByteView bytes, const Frame& frame);

/// The message as it is if the link has no keys.
Bytes signed_for(Context& context, const LinkConfig& link, Bytes message);

}  // namespace gmpls::rsvp
