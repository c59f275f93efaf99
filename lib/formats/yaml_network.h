// What a network file and a daemon's config say in the same words. Each throws FileError.
#pragma once

#include <optional>

#include "lib/formats/yaml.h"
#include "lib/network/network.h"

namespace gmpls {

/// `{label_space, php, max_stack}`.
Rules read_rules(const YamlValue& value);

/// A node's `lon` and `lat`, of which it has both or neither.
std::optional<Position> read_position(const YamlMap& node);

}  // namespace gmpls
