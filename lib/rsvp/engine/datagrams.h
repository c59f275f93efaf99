// Turns received datagrams into messages, and messages into datagrams: rate limits, IP addresses and Bundles. A bad
// message is dropped without harm to the others in its Bundle.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void receive_datagram(Context& context, PortId link, ByteView bytes, const std::optional<IpEnds>& ends);
void receive_message(Context& context, PortId link, Message&& message);

std::vector<Datagram> make_datagrams(Context& context);

}  // namespace gmpls::rsvp
