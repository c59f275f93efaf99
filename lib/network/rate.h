#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "lib/network/number.h"

namespace gmpls {

/// A bandwidth, as a whole number of bit/s.
struct Rate {
  std::int64_t bps = 0;

  auto operator<=>(const Rate&) const = default;
  constexpr Rate& operator+=(Rate other) {
    bps += other.bps;
    return *this;
  }
  constexpr Rate& operator-=(Rate other) {
    bps -= other.bps;
    return *this;
  }
  friend constexpr Rate operator+(Rate left, Rate right) { return left += right; }
  friend constexpr Rate operator-(Rate left, Rate right) { return left -= right; }
};

constexpr Rate mbps(std::int64_t count) { return {count * 1'000'000}; }

/// The largest rate of one link or demand: 1,000 Tbit/s.
inline constexpr Rate max_rate{1'000'000'000'000'000};

/// Reads a number with a unit such as G, Gbps or Gbit/s; a bare number is Mbit/s. Throws InputError.
Rate parse_rate(std::string_view text);

/// The same, for a file that has its own decimal mark, or its own unit for bare numbers.
Rate parse_rate(std::string_view text, DecimalMark mark, Rate bare_unit = mbps(1));

/// The size of a unit such as "G", "kbps" or "Mbit/s". Throws InputError for a unit of bytes.
std::optional<Rate> rate_unit(std::string_view text);

/// The shortest exact form that parse_rate reads back, such as "2.5G".
std::string to_string(Rate rate);

}  // namespace gmpls
