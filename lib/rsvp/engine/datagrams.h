// Between datagrams and messages: limits, addresses and bundles. A bad message costs only itself.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void receive_datagram(Context& context, LinkId link, ByteView bytes, const std::optional<IpEnds>& ends);
void receive_message(Context& context, LinkId link, Message&& message);

std::vector<Datagram> make_datagrams(Context& context);

}  // namespace gmpls::rsvp
