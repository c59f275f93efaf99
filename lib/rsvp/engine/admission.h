// Bandwidth for an LSP's outgoing link, with sharing and pre-emption (RFC 3209 sections 2.5 and 4.7.1).
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Nothing if the link is too full even without the LSPs that this one may pre-empt. Then none is pre-empted.
std::optional<BandwidthHold> admit_bandwidth(Context& context, const Path& path, LinkId link, Rate rate);

}  // namespace gmpls::rsvp
