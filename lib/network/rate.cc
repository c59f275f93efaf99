#include "lib/network/rate.h"

#include <algorithm>
#include <array>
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

std::optional<Rate> rate_unit(std::string_view text) {
  const std::string lower = lower_case(text);
  Rate unit{1};
  std::size_t prefix_size = 0;
  for (const auto& [prefix, size] : prefixes) {
    if (lower.starts_with(lower_case({&prefix, 1}))) {
      unit = {size};
      prefix_size = 1;
    }
  }
  const std::string_view rest = std::string_view(lower).substr(prefix_size);
  const std::string_view typed = text.substr(prefix_size);
  if (typed == "B" || typed == "Bps" || typed.starts_with("B/") || rest.starts_with("byte")) {
    throw InputError(fmt::format("'{}' counts bytes; give the rate in bits, such as 100M or 2.5 Gbit/s", text));
  }
  constexpr std::array<std::string_view, 14> spellings{"",         "b",     "bps",       "b/s",       "bit",
                                                       "bits",     "bit/s", "bits/s",    "b/sec",     "bit/sec",
                                                       "bits/sec", "be",    "bitpersec", "bitspersec"};
  const bool known = std::ranges::find(spellings, rest) != spellings.end();
  return known && !text.empty() ? std::optional(unit) : std::nullopt;
}

Rate parse_rate(std::string_view text) { return parse_rate(text, DecimalMark::usually_point); }

Rate parse_rate(std::string_view text, DecimalMark mark, Rate bare_unit) {
  const std::size_t number_size = text.find_last_of("0123456789.") + 1;
  const std::string_view suffix = trim(text.substr(number_size));
  const auto unit = suffix.empty() ? bare_unit : rate_unit(suffix);
  const auto number = to_number(text.substr(0, number_size), mark);
  if (unit && number && *number < 0) {
    throw InputError(fmt::format("'{}' is not a rate: it is negative", text));
  }
  if (!unit || !number || *number * static_cast<double>(unit->bps) > static_cast<double>(max_rate.bps)) {
    throw InputError(fmt::format("'{}' is not a rate from 0 to {}, such as 100M or 2.5G", text, to_string(max_rate)));
  }
  return {std::llround(*number * static_cast<double>(unit->bps))};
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
