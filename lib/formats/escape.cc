#include "lib/formats/escape.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/text.h"

namespace gmpls {
namespace {

constexpr std::array<std::pair<char, std::string_view>, 5> xml_entities{
    {{'&', "amp"}, {'<', "lt"}, {'>', "gt"}, {'"', "quot"}, {'\'', "apos"}}};

/// The names of the characters from U+00A0 to U+00FF, which is how GML writes accents.
constexpr std::string_view latin1_entities =
    " nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 acute "
    "micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring "
    "AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml "
    "times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil "
    "egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash "
    "ugrave uacute ucirc uuml yacute thorn yuml ";

/// Empty if `name` stands for no character.
std::string entity_text(std::string_view name) {
  if (name.starts_with('#')) {
    const bool hex = name.starts_with("#x") || name.starts_with("#X");
    std::uint32_t code = 0;
    const auto [end, error] = std::from_chars(name.begin() + (hex ? 2 : 1), name.end(), code, hex ? 16 : 10);
    return error == std::errc{} && end == name.end() && code != 0 ? to_utf8(code) : "";
  }
  for (const auto& [letter, entity] : xml_entities) {
    if (name == entity) {
      return {letter};
    }
  }
  const std::size_t at = latin1_entities.find(fmt::format(" {} ", name));
  if (at == std::string_view::npos || name.find(' ') != std::string_view::npos) {
    return {};
  }
  return to_utf8(static_cast<char32_t>(0xa0 + std::ranges::count(latin1_entities.substr(0, at), ' ')));
}

bool is_letter_or_digit(char letter) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') || (letter >= '0' && letter <= '9');
}

/// FNV-1a, which unlike std::hash is the same in every build.
std::uint64_t stable_hash(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char letter : text) {
    hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3;
  }
  return hash;
}

}  // namespace

std::string markup(std::string_view text) {
  std::string escaped;
  for (const char letter : printable(text)) {
    const auto* entity = std::ranges::find(xml_entities, letter, [](const auto& one) { return one.first; });
    escaped += entity == xml_entities.end() ? std::string(1, letter) : fmt::format("&{};", entity->second);
  }
  return escaped;
}

std::string dot_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : printable(text)) {
    quoted += letter == '"' || letter == '\\' ? "\\" : "";
    quoted += letter == '&' ? std::string("&amp;") : std::string(1, letter);
  }
  return quoted + '"';
}

std::string file_safe(std::string_view name, std::size_t most_bytes) {
  std::string safe(name);
  for (char& letter : safe) {
    letter = is_letter_or_digit(letter) || (letter == '-' && &letter != safe.data()) ? letter : '_';
  }
  // "--" is kept for changed names, so that none can equal a name that was left alone.
  if (safe == name && !name.empty() && name.size() <= most_bytes && name.find("--") == std::string_view::npos) {
    return safe;
  }
  const std::string suffix = fmt::format("--{:015x}", stable_hash(name) >> 4);
  return (safe.empty() ? "_" : safe.substr(0, std::max(most_bytes, suffix.size() + 1) - suffix.size())) + suffix;
}

std::string without_entities(std::string_view text) {
  constexpr std::size_t longest = 12;
  std::string plain;
  for (std::size_t at = 0; (at = text.find('&')) != std::string_view::npos;) {
    plain += text.substr(0, at);
    text.remove_prefix(at + 1);
    const std::size_t end = text.substr(0, longest).find(';');
    const std::string character = end == std::string_view::npos ? "" : entity_text(text.substr(0, end));
    plain += character.empty() ? "&" : character;
    text.remove_prefix(character.empty() ? 0 : end + 1);
  }
  return plain += text;
}

}  // namespace gmpls
