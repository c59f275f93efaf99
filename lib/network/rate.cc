#include "lib/network/rate.h"

#include <array>
#include <charconv>
#include <cmath>
#include <tuple>
#include <utility>

#include <fmt/core.h>

#include "lib/network/input_error.h"

namespace gmpls {
namespace {

constexpr std::array<std::pair<char, std::int64_t>, 4> prefixes{
    {{'T', 1'000'000'000'000}, {'G', 1'000'000'000}, {'M', 1'000'000}, {'k', 1'000}}};

}  // namespace

Rate parse_rate(std::string_view text) {
  std::string_view number = text;
  std::int64_t unit = mbps(1).bps;
  for (const auto& [prefix, size] : prefixes) {
    if (text.ends_with(prefix)) {
      unit = size;
      number.remove_suffix(1);
    }
  }
  long double value = 0;
  const auto [end, error] = std::from_chars(number.begin(), number.end(), value);
  value *= static_cast<long double>(unit);
  if (error != std::errc{} || end != number.end() || !(value >= 0 && value <= max_rate.bps)) {
    throw InputError(fmt::format("'{}' is not a rate from 0 to {}, such as 100M or 2.5G", text, to_string(max_rate)));
  }
  return {std::llround(value)};
}

std::string to_string(Rate rate) {
  if (rate.bps <= 0) {
    return rate.bps == 0 ? "0" : "-" + to_string(Rate{-rate.bps});
  }
  auto [prefix, unit] = prefixes.back();
  for (const auto& candidate : prefixes) {
    if (rate.bps >= candidate.second) {
      std::tie(prefix, unit) = candidate;
      break;
    }
  }
  // Adding the unit keeps the fraction's leading zeros.
  std::string fraction = std::to_string(unit + rate.bps % unit).substr(1);
  fraction.erase(fraction.find_last_not_of('0') + 1);
  return fmt::format("{}{}{}{}", rate.bps / unit, fraction.empty() ? "" : ".", fraction, prefix);
}

}  // namespace gmpls
