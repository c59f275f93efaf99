// The parsed form behind yaml.h.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lib/formats/source.h"

namespace gmpls {

struct YamlTree {
  enum class Kind : std::uint8_t { null, scalar, list, map };

  struct Value {
    Kind kind = Kind::null;
    std::uint32_t line = 0;
    /// A range of `characters`, or for a list or map of `members`.
    std::uint32_t first = 0;
    std::uint32_t size = 0;
  };

  std::string_view text(std::uint32_t index) const {
    return std::string_view(characters).substr(values[index].first, values[index].size);
  }
  /// A list's items, or a map's keys and values in turn. None for a null.
  std::span<const std::uint32_t> children(std::uint32_t index) const {
    const Value& value = values[index];
    return value.kind < Kind::list ? std::span<const std::uint32_t>()
                                   : std::span(members).subspan(value.first, value.size);
  }

  const Source* source = nullptr;
  std::uint32_t root = 0;
  std::vector<Value> values;
  std::vector<std::uint32_t> members;
  std::string characters;
};

/// Every key of the result is a scalar, and none is repeated. Throws FileError.
YamlTree parse_yaml(const Source& source);

/// The same for JSON, which is a subset of YAML that its own parser reads faster and more exactly.
YamlTree parse_json(const Source& source);

}  // namespace gmpls
