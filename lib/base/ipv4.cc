#include "lib/base/ipv4.h"

#include <charconv>

#include <fmt/format.h>

namespace gmpls {
namespace {

/// Leading zeros are refused, because other tools read them as octal.
std::optional<std::uint32_t> parse_decimal(std::string_view text) {
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  const bool valid = error == std::errc{} && end == text.end() && (text.size() == 1 || text.front() != '0');
  return valid ? std::optional(value) : std::nullopt;
}

}  // namespace

std::optional<Ipv4> parse_ipv4(std::string_view text) {
  Ipv4 address;
  for (int part = 0; part < 4; ++part) {
    const std::size_t dot = text.find('.');
    const auto octet = parse_decimal(text.substr(0, dot));
    if (!octet || *octet > 255 || (dot == std::string_view::npos) != (part == 3)) {
      return std::nullopt;
    }
    address.value = address.value << 8U | *octet;
    text.remove_prefix(dot + 1);
  }
  return address;
}

std::optional<Interface> parse_interface(std::string_view text) {
  const std::size_t mark = text.find('%');
  const auto address = parse_ipv4(text.substr(0, mark));
  const auto index = mark == std::string_view::npos ? std::optional(0U) : parse_decimal(text.substr(mark + 1));
  return address && index ? std::optional(Interface{*address, *index}) : std::nullopt;
}

std::string to_string(Ipv4 address) {
  std::string text;
  for (const unsigned shift : {24U, 16U, 8U, 0U}) {
    const fmt::format_int part(address.value >> shift & 255U);
    text.append(part.data(), part.size()).append(shift == 0 ? 0 : 1, '.');
  }
  return text;
}

std::string to_string(Interface interface) {
  return to_string(interface.address) + (interface.index == 0 ? "" : fmt::format("%{}", interface.index));
}

}  // namespace gmpls
