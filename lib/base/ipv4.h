#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace gmpls {

struct Ipv4 {
  /// In host order.
  std::uint32_t value = 0;

  bool in_prefix(Ipv4 prefix, unsigned length) const {
    return length == 0 || (length <= 32 && ((value ^ prefix.value) >> (32 - length)) == 0);
  }
  bool is_multicast() const { return (value >> 28U) == 0xe; }
  auto operator<=>(const Ipv4&) const = default;
};

/// One end of a link, named as in a route: by its address or, if unnumbered (RFC 3477), by router id and index.
struct Interface {
  Ipv4 address;
  /// Zero if the link is numbered.
  std::uint32_t index = 0;
  auto operator<=>(const Interface&) const = default;
};

std::optional<Ipv4> parse_ipv4(std::string_view text);
/// Reads "192.0.2.1", or "192.0.2.1%7" for an unnumbered interface.
std::optional<Interface> parse_interface(std::string_view text);
std::string to_string(Ipv4 address);
std::string to_string(Interface interface);

}  // namespace gmpls
