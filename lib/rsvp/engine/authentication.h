// INTEGRITY between neighbours (RFC 2747): who signs with what, the handshake, and the replay window of each key.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Checks a message on a link that has keys. False if it is refused, or is part of the handshake and was handled here.
bool authenticate(Context& context, PortId link, ByteView bytes, const Frame& frame);

/// Adds an INTEGRITY object, or returns the message unchanged if the link has no keys.
Bytes signed_for(Context& context, const LinkConfig& link, Bytes message);

}  // namespace gmpls::rsvp
