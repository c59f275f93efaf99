// Numbers as people type them: 2.5, 2,5, 1e3, 1 000 000, 1,234.5. The one form that can be read two ways, a
// single mark before exactly three digits, is read only where the caller knows the decimal mark.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace gmpls {

enum class DecimalMark : std::uint8_t {
  /// 1.000 is one, and 1,000 is refused.
  usually_point,
  point,
  comma,
  /// Both 1.000 and 1,000 are refused.
  unknown,
};

/// The finite number that `text` spells, or nothing if it spells none. Throws InputError if it could be two.
std::optional<double> to_number(std::string_view text, DecimalMark mark = DecimalMark::usually_point);

/// The decimal mark that the number at the start of `text` proves, if it proves one.
std::optional<DecimalMark> proven_decimal_mark(std::string_view text);

/// Throws InputError.
double parse_number(std::string_view text, DecimalMark mark = DecimalMark::usually_point);

/// Throws InputError unless `text` is a whole number from `least` to `most`.
std::int64_t parse_integer(std::string_view text, std::int64_t least, std::int64_t most,
                           DecimalMark mark = DecimalMark::usually_point);

/// Without spaces, tabs, line ends, no-break spaces and zero-width spaces at either end.
std::string_view trim(std::string_view text);

/// With ASCII letters in lower case.
std::string lower_case(std::string_view text);

}  // namespace gmpls
