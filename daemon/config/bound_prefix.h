#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

#include "lib/base/ipv4.h"

namespace gmpls {

/// The destinations, of IPv4 or IPv6, whose packets take an LSP.
struct BoundPrefix {
  bool ipv6 = false;
  /// In network order. IPv4 has the first four.
  std::array<std::uint8_t, 16> bytes{};
  std::uint8_t length = 0;

  static BoundPrefix host(Ipv4 address);
  std::size_t address_size() const { return ipv6 ? 16 : 4; }
  Ipv4 ipv4() const;
  auto operator<=>(const BoundPrefix&) const = default;
};

/// "192.0.2.0/24", "2001:db8::/32" or one address. No bit may be set beyond the length. Throws InputError.
BoundPrefix parse_bound_prefix(std::string_view text);
std::string to_string(const BoundPrefix& prefix);

}  // namespace gmpls
