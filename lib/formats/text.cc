#include "lib/formats/text.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>

#include <fmt/core.h>
#include <utf8proc.h>

namespace gmpls {
namespace {

constexpr char32_t invalid_byte = 0xdc00;

bool is_invalid(char32_t character) { return (character & ~char32_t{0xff}) == invalid_byte; }

bool is_plain_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char character) { return character >= ' ' && character <= '~'; });
}

const utf8proc_uint8_t* bytes_of(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

}  // namespace

char32_t take_character(std::string_view& text) {
  utf8proc_int32_t character = static_cast<unsigned char>(text.front());
  utf8proc_ssize_t size = 1;
  if (character >= 0x80) {
    size = utf8proc_iterate(bytes_of(text), static_cast<utf8proc_ssize_t>(text.size()), &character);
  }
  const char32_t taken = size > 0 ? character : invalid_byte + static_cast<unsigned char>(text.front());
  text.remove_prefix(size > 0 ? size : 1);
  return taken;
}

std::size_t valid_utf8_size(std::string_view bytes) {
  for (std::string_view rest = bytes; !rest.empty();) {
    if (is_invalid(take_character(rest))) {
      return bytes.size() - rest.size() - 1;
    }
  }
  return bytes.size();
}

std::string to_utf8(char32_t character) {
  const auto code = static_cast<utf8proc_int32_t>(character);
  if (code < 0 || !utf8proc_codepoint_valid(code)) {
    return {};
  }
  std::array<utf8proc_uint8_t, 4> bytes{};
  return {bytes.begin(), bytes.begin() + utf8proc_encode_char(code, bytes.data())};
}

std::string composed(std::string_view text) {
  utf8proc_uint8_t* result = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(bytes_of(text), static_cast<utf8proc_ssize_t>(text.size()), &result, UTF8PROC_COMPOSE);
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(result, &std::free);
  return size < 0 ? std::string(text) : std::string(result, result + size);
}

bool is_control(char32_t character) {
  return character < 0x20 || (character >= 0x7f && character < 0xa0) || (character >= 0x2028 && character <= 0x202e) ||
         (character >= 0x2066 && character <= 0x2069) || character == 0xfeff || character == 0xfffe ||
         character == 0xffff;
}

std::string printable(std::string_view text) {
  if (is_plain_ascii(text)) {
    return std::string(text);
  }
  std::string shown;
  shown.reserve(text.size());
  while (!text.empty()) {
    const std::string_view before = text;
    const char32_t character = take_character(text);
    const auto code = static_cast<std::uint32_t>(character);
    if (character == '\n' || character == '\t') {
      shown += character == '\n' ? "\\n" : "\\t";
    } else if (is_invalid(character) || (is_control(character) && character < 0x80)) {
      shown += fmt::format("\\x{:02x}", code & 0xffU);
    } else if (is_control(character)) {
      shown += fmt::format("\\u{:04x}", code);
    } else {
      shown += before.substr(0, before.size() - text.size());
    }
  }
  return shown;
}

std::size_t display_width(std::string_view text) {
  if (is_plain_ascii(text)) {
    return text.size();
  }
  std::size_t width = 0;
  while (!text.empty()) {
    width += utf8proc_charwidth(static_cast<utf8proc_int32_t>(take_character(text)));
  }
  return width;
}

}  // namespace gmpls
