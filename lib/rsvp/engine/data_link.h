// Which link a Path is about, when one control channel serves several (RFC 3473 section 8.1, RFC 3477 section 4.1).
#pragma once

#include <tl/expected.hpp>

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// The link on which the LSP's traffic is to arrive. `channel` is the one by which the Path came.
tl::expected<PortId, ErrorSpec> data_link_of(const Context& context, PortId channel, const Path& path);

}  // namespace gmpls::rsvp
