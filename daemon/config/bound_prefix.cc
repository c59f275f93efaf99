#include "daemon/config/bound_prefix.h"

#include <arpa/inet.h>
#include <fmt/core.h>

#include "lib/base/bytes.h"
#include "lib/network/input_error.h"
#include "lib/network/number.h"

namespace gmpls {

BoundPrefix BoundPrefix::host(Ipv4 address) {
  Writer writer;
  writer.ipv4(address);
  BoundPrefix prefix{.length = 32};
  std::ranges::copy(writer.view(), prefix.bytes.begin());
  return prefix;
}

Ipv4 BoundPrefix::ipv4() const { return Reader(bytes).ipv4(); }

BoundPrefix parse_bound_prefix(std::string_view text) {
  const std::size_t slash = text.find('/');
  const std::string address(text.substr(0, slash));
  BoundPrefix prefix{.ipv6 = address.find(':') != std::string::npos};
  if (inet_pton(prefix.ipv6 ? AF_INET6 : AF_INET, address.c_str(), prefix.bytes.data()) != 1) {
    throw InputError(fmt::format("'{}' is not an IPv4 prefix, or one of IPv6", text));
  }
  const unsigned bits = prefix.ipv6 ? 128 : 32;
  prefix.length = static_cast<std::uint8_t>(
      slash == std::string_view::npos ? bits : parse_integer(text.substr(slash + 1), 0, bits));
  for (unsigned bit = prefix.length; bit < bits; ++bit) {
    if ((prefix.bytes.at(bit / 8) & (0x80U >> (bit % 8))) != 0) {
      throw InputError(fmt::format("'{}' has bits set beyond its length", text));
    }
  }
  return prefix;
}

std::string to_string(const BoundPrefix& prefix) {
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(prefix.ipv6 ? AF_INET6 : AF_INET, prefix.bytes.data(), text.data(), text.size());
  return fmt::format("{}/{}", text.data(), prefix.length);
}

}  // namespace gmpls
