// Bandwidth for an LSP's outgoing link, with sharing and pre-emption (RFC 3209 sections 2.5 and 4.7.1).
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// An LSP shares with its own earlier request and, in the shared-explicit style, with its session's other senders.
bool shares_bandwidth(const Path& path, const Path& other);

/// Nothing if the link is too full even without the LSPs that this one may pre-empt. Then none is pre-empted.
std::optional<BandwidthHold> admit_bandwidth(Context& context, const Path& path, PortId link, Rate rate);

}  // namespace gmpls::rsvp
