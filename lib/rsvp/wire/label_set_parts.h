#pragma once

#include <span>
#include <vector>

#include "lib/rsvp/wire/objects.h"

namespace gmpls::rsvp {

/// What the objects allow together (RFC 3473 section 2.6.1). If they list wavelengths, so does the result, without
/// their Identifiers.
LabelSet join_parts(std::span<const LabelSetPart> parts);

/// The shortest LABEL_SET objects for `set`: either a list of its members, or a range with exclusions.
std::vector<LabelSetPart> shortest_parts(const LabelSet& set, bool generalized);

}  // namespace gmpls::rsvp
