#pragma once

#include "daemon/ctl/output.h"
#include "lib/rsvp/wire/frame.h"

namespace gmpls::ctl {

/// The subobjects of an explicit, recorded or excluded route, and what their flags mean. Null for an object of any
/// other class, or one that is malformed.
Json route_fields(const rsvp::ObjectView& object);

/// The names of the bits that are set, with commas between. Those that have no name are left out.
std::string flag_names(std::uint32_t flags, std::initializer_list<std::pair<std::uint32_t, std::string_view>> names);

}  // namespace gmpls::ctl
