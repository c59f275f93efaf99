// Objects that `decode` shows, but that the engine has no type for.
#pragma once

#include <optional>
#include <string_view>

#include "daemon/ctl/output.h"
#include "lib/rsvp/wire/frame.h"

namespace gmpls::ctl {

/// Of a class that the engine does not know.
std::optional<std::string_view> other_class_name(rsvp::Class class_num);

/// Null if the layout of its class and C-Type is not known, or it does not fit that.
Json other_fields(const rsvp::ObjectView& object);

/// Takes 16 bytes. Empty if there are fewer.
std::string read_ipv6(Reader& reader);

}  // namespace gmpls::ctl
