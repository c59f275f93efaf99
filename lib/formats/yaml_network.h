// What a network file and a daemon's config say in the same words. Each throws FileError.
#pragma once

#include <optional>

#include "lib/formats/yaml.h"
#include "lib/formats/yaml_writer.h"
#include "lib/network/network.h"

namespace gmpls {

/// `{label_space, php, max_stack, metric, extra_delay, max_stretch, stretch_by}`.
Rules read_rules(const YamlValue& value);
/// Adds those of the last four that are not the default.
void add_distance_rules(YamlInline& map, const Rules& rules);

/// A link's `length`, `delay` and `srlgs`. A key that is absent leaves its field as it is.
void read_distances(const YamlMap& map, Link& link);

/// A node's `lon` and `lat`, of which it has both or neither.
std::optional<Position> read_position(const YamlMap& node);

}  // namespace gmpls
