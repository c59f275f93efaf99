#pragma once

#include "daemon/ctl/output.h"
#include "lib/rsvp/wire/frame.h"

namespace gmpls::ctl {

/// Its class, C-Type, name and length, and then its fields, or its bytes as "data" if it is not understood.
Json object_json(const rsvp::ObjectView& object, std::uint32_t enterprise);

}  // namespace gmpls::ctl
