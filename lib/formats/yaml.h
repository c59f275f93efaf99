// Strict YAML, for network files and daemon configs.
//
// A scalar is text until the reader asks for another type, so a name such as NO, null or 007 stays what was typed.
// A repeated key, a key that the reader does not list, and a value of the wrong type each throw a FileError that
// names the file, the line and the key. Anchors and merge keys work, within the limits of limits.h.
//
//   Source source(bytes, "node.yaml");
//   const YamlDocument document(source);
//   const YamlMap top = document.root().map({"name", "port"});
//   config.name = top.required("name").text();
//   if (const auto port = top.optional("port")) {
//     config.port = port->integer<std::uint16_t>(1);
//   }
#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lib/formats/source.h"
#include "lib/network/rate.h"

namespace gmpls {

struct YamlTree;
class YamlMap;

/// A handle to one value. It must not outlive its YamlDocument.
class YamlValue {
 public:
  bool is_list() const;
  bool is_map() const;
  /// Whether it is empty, or an unquoted `null` or `~`.
  bool is_null() const;
  std::size_t line() const;

  std::string text() const { return std::string(view()); }
  std::string_view view() const;
  /// true, false, yes, no, on or off, in any case.
  bool boolean() const;
  double number() const;
  Rate rate() const;
  template <std::integral Integer>
  Integer integer(Integer least = std::numeric_limits<Integer>::min(),
                  Integer most = std::numeric_limits<Integer>::max()) const {
    const std::int64_t top = std::in_range<std::int64_t>(most) ? static_cast<std::int64_t>(most) : INT64_MAX;
    return static_cast<Integer>(
        parse([&](std::string_view typed) { return parse_integer(typed, static_cast<std::int64_t>(least), top); }));
  }

  /// Returns `read(view())`, and gives any InputError from it this value's place.
  template <typename Read>
  auto parse(Read&& read) const {
    const std::string_view typed = view();
    try {
      return read(typed);
    } catch (const InputError& error) {
      fail(error.what());
    }
  }

  /// A null is an empty list.
  std::vector<YamlValue> list() const;
  /// A mapping that may hold only these keys. A null is an empty one.
  YamlMap map(std::initializer_list<std::string_view> keys) const;
  /// A mapping of someone else's format, which may hold any keys.
  YamlMap open_map() const;
  /// The keys and values of a mapping whose keys are the user's own.
  std::vector<std::pair<YamlValue, YamlValue>> entries() const;

  /// Throws a FileError: "FILE:LINE: KEY: CAUSE".
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  friend class YamlDocument;
  friend class YamlMap;
  YamlValue(const YamlTree& tree, std::uint32_t index, std::string_view key) : tree_(&tree), index_(index), key_(key) {}

  const YamlTree* tree_;
  std::uint32_t index_;
  std::string_view key_;
};

class YamlMap {
 public:
  YamlValue required(std::string_view key) const;
  /// Nothing if the key is absent or its value is null.
  std::optional<YamlValue> optional(std::string_view key) const;
  /// Nothing only if the key is absent: for names, and where null has a meaning of its own.
  std::optional<YamlValue> find(std::string_view key) const;

 private:
  friend class YamlValue;
  explicit YamlMap(YamlValue value) : value_(value) {}

  YamlValue value_;
};

class YamlDocument {
 public:
  /// `source` must outlive it. Throws FileError.
  explicit YamlDocument(const Source& source);
  explicit YamlDocument(YamlTree tree);
  YamlValue root() const;

 private:
  std::shared_ptr<const YamlTree> tree_;
};

}  // namespace gmpls
