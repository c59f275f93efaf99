// Hello (RFC 3209 section 5, RFC 4558).
//
// Each control channel has an adjacency between its two addresses. A neighbour may start another between the router
// ids, which speaks for all the links to it. The two have instances of their own. An adjacency moves like this:
//
//     unheard --Hello--> up --no message, or a wrong or zero instance--> silent --restart time--> lost
//
// LSPs are kept while it is silent (RFC 3473 section 9.3), and given up when it is lost. A Hello brings it back up.
// Other messages with no Hello among them show that the neighbour has turned Hello off, and it is unheard again.
// Nothing watches an unheard neighbour but the soft state of its LSPs.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void receive_hello(Context& context, PortId link, const Hello& hello, const std::optional<IpEnds>& ends);
/// Sends a request on the link's own adjacency.
void greet(Context& context, PortId link);
void run_hellos(Context& context);
/// Call for each message that is accepted: any message shows that the neighbour is alive, not only a Hello.
void note_sign_of_life(Context& context, PortId link, MessageType type);

/// The neighbour's state, taking both the link's adjacency and that between router ids into account.
Liveness liveness_of(Context& context, PortId channel);
/// Whether the neighbour's first Hello, which gives its capabilities, is still expected.
bool awaits_greeting(Context& context, PortId channel);

}  // namespace gmpls::rsvp
