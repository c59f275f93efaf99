// Writes YAML that any parser reads back as the same text, whatever the names hold.
//
//   YamlWriter out;
//   out.field("name", node.name);
//   out.open("links");
//   out.item(YamlInline::map().add("to", "NO").add("capacity", mbps(2500)));   // - {to: "NO", capacity: 2.5G}
//   out.close();
#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <string_view>

#include "lib/network/rate.h"

namespace gmpls {

/// A value that fits on one line: a scalar, or a list or mapping in brackets.
class YamlInline {
 public:
  /// Quoted if some parser could take it for anything but this text.
  YamlInline(std::string_view text);
  YamlInline(const std::string& text) : YamlInline(std::string_view(text)) {}
  YamlInline(const char* text) : YamlInline(std::string_view(text)) {}
  YamlInline(bool value) : text_(value ? "true" : "false") {}
  YamlInline(double value);
  YamlInline(Rate rate) : text_(to_string(rate)) {}
  YamlInline(std::nullopt_t /*null*/) : text_("null") {}
  template <std::integral Integer>
  YamlInline(Integer value) : text_(std::to_string(value)) {}

  static YamlInline list();
  static YamlInline map();
  /// Appends to a list.
  YamlInline& add(const YamlInline& item);
  /// Appends to a mapping.
  YamlInline& add(std::string_view key, const YamlInline& value);
  template <typename Value>
  YamlInline& add_if_set(std::string_view key, const std::optional<Value>& value) {
    return value ? add(key, *value) : *this;
  }

  const std::string& text() const { return text_; }

 private:
  YamlInline() = default;
  void append(std::string_view member);

  std::string text_;
};

/// Writes a mapping, a key to a line.
class YamlWriter {
 public:
  void field(std::string_view key, const YamlInline& value);
  /// Starts a nested mapping (of fields) or list (of items), which runs until close().
  void open(std::string_view key);
  void item(const YamlInline& value);
  void close();

  const std::string& text() const { return text_; }

 private:
  std::string text_;
  std::string indent_;
};

}  // namespace gmpls
