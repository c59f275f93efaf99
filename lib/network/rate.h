#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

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

/// Reads a number with k, M, G or T; a bare number is Mbit/s. Throws InputError.
Rate parse_rate(std::string_view text);

/// The shortest exact form that parse_rate reads back, such as "2.5G".
std::string to_string(Rate rate);

}  // namespace gmpls
