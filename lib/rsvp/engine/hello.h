// Hello (RFC 3209 section 5). A neighbour that falls silent keeps its LSPs for the restart time that it announced
// (RFC 3473 section 9.3). One that has never said Hello is not watched at all.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void receive_hello(Context& context, LinkId link, const Hello& hello);
void send_hello(Context& context, LinkId link, bool request);
void run_hellos(Context& context);

/// Whether a first Hello may yet come, and say what the neighbour can do.
bool awaits_greeting(Context& context, LinkId link);

}  // namespace gmpls::rsvp
