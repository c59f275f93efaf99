// Between datagrams and messages: limits, addresses and bundles. A bad message costs only itself.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void receive_datagram(Context& context, PortId link, ByteView bytes, const std::optional<IpEnds>& ends);
void receive_message(Context& context, PortId link, Message&& message);

std::vector<Datagram> make_datagrams(Context& context);

}  // namespace gmpls::rsvp
