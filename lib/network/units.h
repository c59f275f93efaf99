// Lengths and delays as people write them. The model keeps lengths in km and delays in ms.
#pragma once

#include <optional>
#include <string_view>

#include "lib/network/number.h"

namespace gmpls {

/// The kilometres in a unit such as "m", "km" or "miles".
std::optional<double> length_unit(std::string_view text);
/// The milliseconds in a unit such as "us", "ms" or "s".
std::optional<double> delay_unit(std::string_view text);

/// Each reads a number that is not negative, with or without a unit. Throws InputError.
double parse_length(std::string_view text, DecimalMark mark = DecimalMark::usually_point, double bare_unit = 1);
double parse_delay(std::string_view text, DecimalMark mark = DecimalMark::usually_point, double bare_unit = 1);

}  // namespace gmpls
