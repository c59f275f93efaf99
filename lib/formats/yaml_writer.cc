#include "lib/formats/yaml_writer.h"

#include <algorithm>
#include <array>
#include <cstdint>

#include <fmt/core.h>

#include "lib/formats/text.h"

namespace gmpls {
namespace {

bool is_letter(char32_t character) {
  return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
         (character >= 0xc0 && character < 0x2000);
}

bool needs_quotes(std::string_view text) {
  // YAML 1.1 reads these as booleans or null, and many parsers still follow it.
  constexpr std::array<std::string_view, 9> words{"y", "n", "yes", "no", "on", "off", "true", "false", "null"};
  if (text.empty() || text.back() == ' ' || (text.size() <= 5 && std::ranges::count(words, lower_case(text)) > 0)) {
    return true;
  }
  if (const char32_t first = take_character(text); !is_letter(first) && first != '/') {
    return true;
  }
  while (!text.empty()) {
    const char32_t character = take_character(text);
    if (!is_letter(character) && std::u32string_view(U"0123456789 _-./+()").find(character) == std::string::npos) {
      return true;
    }
  }
  return false;
}

std::string quoted(std::string_view text) {
  std::string result = "\"";
  while (!text.empty()) {
    const char32_t character = take_character(text);
    if (character == '"' || character == '\\') {
      result += '\\';
    }
    const std::string bytes = to_utf8(character);
    result += is_control(character) ? fmt::format("\\u{:04x}", static_cast<std::uint32_t>(character))
              : bytes.empty()       ? "\ufffd"
                                    : bytes;
  }
  return result + '"';
}

}  // namespace

YamlInline::YamlInline(std::string_view text) : text_(needs_quotes(text) ? quoted(text) : std::string(text)) {}

YamlInline::YamlInline(double value) : text_(fmt::format("{}", value)) {}

YamlInline YamlInline::list() {
  YamlInline empty;
  empty.text_ = "[]";
  return empty;
}

YamlInline YamlInline::map() {
  YamlInline empty;
  empty.text_ = "{}";
  return empty;
}

void YamlInline::append(std::string_view member) {
  if (text_.size() > 2) {
    text_.insert(text_.size() - 1, ", ");
  }
  text_.insert(text_.size() - 1, member);
}

YamlInline& YamlInline::add(const YamlInline& item) {
  append(item.text_);
  return *this;
}

YamlInline& YamlInline::add(std::string_view key, const YamlInline& value) {
  append(YamlInline(key).text_ + ": " + value.text_);
  return *this;
}

void YamlWriter::field(std::string_view key, const YamlInline& value) {
  text_ += fmt::format("{}{}: {}\n", indent_, YamlInline(key).text(), value.text());
}

void YamlWriter::open(std::string_view key) {
  text_ += fmt::format("{}{}:\n", indent_, YamlInline(key).text());
  indent_ += "  ";
}

void YamlWriter::item(const YamlInline& value) { text_ += fmt::format("{}- {}\n", indent_, value.text()); }

void YamlWriter::close() { indent_.resize(indent_.size() - 2); }

}  // namespace gmpls
