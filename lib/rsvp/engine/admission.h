// Bandwidth for an LSP's outgoing link, with sharing and pre-emption (RFC 3209 sections 2.5 and 4.7.1).
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Whether two Paths share one reservation: they are of the same LSP, or of one session in the shared-explicit style.
bool shares_bandwidth(const Path& path, const Path& other);

/// Reserves bandwidth, pre-empting LSPs of lower priority if it must. Returns nothing, and pre-empts none, if even that
/// would not make room.
std::optional<BandwidthHold> admit_bandwidth(Context& context, const Path& path, PortId link, Rate rate);

}  // namespace gmpls::rsvp
