#include "lib/network/number.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include <fmt/core.h>

#include "lib/network/input_error.h"

namespace gmpls {
namespace {

// No-break, narrow no-break, thin and zero-width spaces.
constexpr std::array<std::string_view, 4> wide_spaces{"\u00a0", "\u202f", "\u2009", "\u200b"};
constexpr std::size_t npos = std::string_view::npos;

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
bool is_space(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }
bool is_ascii(char letter) { return static_cast<unsigned char>(letter) < 0x80; }

/// Whether `digits` is such as 1,000 or 12.500, whose mark may be either kind.
bool reads_two_ways(std::string_view digits) {
  return digits.size() >= 5 && digits.size() <= 7 && digits.front() != '0' &&
         (digits[digits.size() - 4] == '.' || digits[digits.size() - 4] == ',') &&
         static_cast<std::size_t>(std::ranges::count_if(digits, is_digit)) == digits.size() - 1;
}

/// Where the decimal mark is, in digits that read only one way.
std::size_t find_decimal_mark(std::string_view digits) {
  const std::size_t last = digits.find_last_of(".,");
  return last != npos && digits.find(digits[last]) == last ? last : npos;
}

/// The digits of 1,234,567 or 12 34 567, if the groups are regular.
std::optional<std::string> ungroup(std::string whole) {
  for (const std::string_view space : wide_spaces) {
    for (std::size_t at = 0; (at = whole.find(space, at)) != npos;) {
      whole.replace(at, space.size(), " ");
    }
  }
  const std::size_t first = whole.find_first_not_of("0123456789");
  if (first == npos) {
    return whole;
  }
  const char separator = whole[first];
  if (first == 0 || first > 3 || whole.front() == '0' || std::string_view("., '").find(separator) == npos) {
    return std::nullopt;
  }
  for (std::size_t at = first; at != npos;) {
    const std::size_t next = whole.find(separator, at + 1);
    const std::size_t size = std::min(next, whole.size()) - at - 1;
    if (size != 3 && (size != 2 || next == npos)) {
      return std::nullopt;
    }
    at = next;
  }
  std::erase(whole, separator);
  return whole;
}

std::optional<double> plain_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc{} && end == text.end() && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

}  // namespace

std::optional<double> to_number(std::string_view text, DecimalMark mark) {
  text = trim(text);
  constexpr std::size_t longest = 400;
  if (text.empty() || text.size() > longest) {
    return std::nullopt;
  }
  if (std::ranges::all_of(text, is_digit)) {
    return plain_number(text);
  }
  constexpr std::string_view typeset_minus = "\u2212";
  const bool typeset = text.starts_with(typeset_minus);
  const bool negative = typeset || text.front() == '-';
  const std::string_view body = text.substr(typeset ? typeset_minus.size() : negative || text.front() == '+' ? 1 : 0);
  const std::string_view digits = body.substr(0, body.find_first_of("eE"));
  const std::string_view exponent = body.substr(digits.size());

  std::size_t decimal = find_decimal_mark(digits);
  if (exponent.empty() && reads_two_ways(digits)) {
    const bool comma = digits[decimal] == ',';
    if (mark == DecimalMark::unknown || (comma && mark == DecimalMark::usually_point)) {
      throw InputError(fmt::format("'{0}' is ambiguous: '{3}' may mark thousands or decimals; write {1}{2} or {1}.{2}0",
                                   text, digits.substr(0, decimal), digits.substr(decimal + 1), digits[decimal]));
    }
    if (comma != (mark == DecimalMark::comma)) {
      decimal = npos;
    }
  }
  auto plain = ungroup(std::string(digits.substr(0, decimal)));
  if (!plain) {
    return std::nullopt;
  }
  if (decimal != npos) {
    plain->append(".").append(digits.substr(decimal + 1));
  }
  const auto value = plain_number(plain->append(exponent));
  return value && negative ? std::optional(-*value) : value;
}

std::optional<DecimalMark> proven_decimal_mark(std::string_view text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789.,"));
  const std::size_t last = digits.find_last_of(".,");
  if (last == npos || reads_two_ways(digits)) {
    return std::nullopt;
  }
  return (digits[last] == ',') == (find_decimal_mark(digits) == last) ? DecimalMark::comma : DecimalMark::point;
}

double parse_number(std::string_view text, DecimalMark mark) {
  if (const auto value = to_number(text, mark)) {
    return *value;
  }
  throw InputError(fmt::format("'{}' is not a number", text));
}

std::int64_t parse_integer(std::string_view text, std::int64_t least, std::int64_t most, DecimalMark mark) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  bool whole = error == std::errc{} && end == text.end();
  if (!whole) {
    constexpr double largest_exact = 9e15;
    const auto number = to_number(text, mark);
    whole = number && std::abs(*number) <= largest_exact && *number == std::floor(*number);
    value = whole ? std::llround(*number) : 0;
  }
  if (!whole || value < least || value > most) {
    throw InputError(fmt::format("'{}' is not a whole number from {} to {}", text, least, most));
  }
  return value;
}

std::string_view trim(std::string_view text) {
  for (std::size_t before = npos; before != text.size();) {
    before = text.size();
    while (!text.empty() && is_space(text.front())) {
      text.remove_prefix(1);
    }
    while (!text.empty() && is_space(text.back())) {
      text.remove_suffix(1);
    }
    if (text.empty() || (is_ascii(text.front()) && is_ascii(text.back()))) {
      break;
    }
    for (const std::string_view space : wide_spaces) {
      text.remove_prefix(text.starts_with(space) ? space.size() : 0);
      text.remove_suffix(text.ends_with(space) ? space.size() : 0);
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') {
      letter = static_cast<char>(letter - 'A' + 'a');
    }
  }
  return lower;
}

}  // namespace gmpls
