#include "lib/network/units.h"

#include <array>
#include <span>
#include <string>

#include <fmt/core.h>

#include "lib/network/input_error.h"

namespace gmpls {
namespace {

struct Unit {
  /// Each spelling has a space before and after it.
  std::string_view spellings;
  double size;
};

constexpr std::array<Unit, 3> length_units{{{" km kms kilometre kilometres kilometer kilometers ", 1},
                                            {" m metre metres meter meters ", 1e-3},
                                            {" mi mile miles ", 1.609344}}};
constexpr std::array<Unit, 4> delay_units{{{" ms msec millisecond milliseconds ", 1},
                                           {" us \u00b5s \u03bcs usec microsecond microseconds ", 1e-3},
                                           {" ns nsec nanosecond nanoseconds ", 1e-6},
                                           {" s sec second seconds ", 1e3}}};

std::optional<double> size_of(std::string_view text, std::span<const Unit> units) {
  const std::string word = lower_case(trim(text));
  for (const Unit& unit : units) {
    if (word.find(' ') == std::string::npos && unit.spellings.find(" " + word + " ") != std::string_view::npos) {
      return unit.size;
    }
  }
  return std::nullopt;
}

double parse_amount(std::string_view text, DecimalMark mark, double bare_unit, std::span<const Unit> units,
                    std::string_view expected) {
  const std::size_t end = text.find_last_of("0123456789.") + 1;
  const std::string_view suffix = trim(text.substr(end));
  const auto unit = suffix.empty() ? bare_unit : size_of(suffix, units);
  const auto number = to_number(trim(text.substr(0, end)), mark);
  constexpr double largest = 1e12;
  if (!unit || !number || *number < 0 || *number * *unit > largest) {
    throw InputError(fmt::format("'{}' is not {}", text, expected));
  }
  // A thousandth is not exact in binary, so dividing gives the number that was meant and multiplying may not.
  return *unit < 1 ? *number / (1 / *unit) : *number * *unit;
}

}  // namespace

std::optional<double> length_unit(std::string_view text) { return size_of(text, length_units); }

std::optional<double> delay_unit(std::string_view text) { return size_of(text, delay_units); }

double parse_length(std::string_view text, DecimalMark mark, double bare_unit) {
  return parse_amount(text, mark, bare_unit, length_units, "a length of 0 or more, such as 80, 80 km or 500 m");
}

double parse_delay(std::string_view text, DecimalMark mark, double bare_unit) {
  return parse_amount(text, mark, bare_unit, delay_units, "a delay of 0 or more, such as 2.5, 2.5 ms or 800 us");
}

}  // namespace gmpls
