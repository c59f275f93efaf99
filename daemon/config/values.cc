#include "daemon/config/values.h"

#include <algorithm>

#include <fmt/core.h>

#include "lib/formats/text.h"

namespace gmpls::config {

void flag(const YamlMap& map, std::string_view key, bool& target) {
  with(map, key, [&](const YamlValue& value) { target = value.boolean(); });
}

std::size_t choice(const YamlValue& value, const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, value.view());
  if (found == choices.end()) {
    value.fail(unknown_name("value", value.view(), choices));
  }
  return found - choices.begin();
}

std::string name_in(const YamlValue& value) {
  if (value.view().empty()) {
    value.fail("a name may not be empty");
  }
  return composed(value.view());
}

std::string device_in(const YamlValue& value) {
  std::string name = name_in(value);
  if (name.size() > 15 || name.find_first_of("/:% \t") != std::string::npos) {
    value.fail("a device's name has at most 15 bytes, and no space, '/', ':' or '%'");
  }
  return name;
}

Ipv4 address_in(const YamlValue& value) {
  const auto address = parse_ipv4(value.view());
  if (!address || *address == Ipv4{} || address->is_multicast()) {
    value.fail(fmt::format("'{}' is not a unicast IPv4 address", value.view()));
  }
  return *address;
}

Prefix parse_prefix(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto address = parse_ipv4(text.substr(0, slash));
  if (!address) {
    throw InputError(fmt::format("'{}' is not an IPv4 prefix", text));
  }
  return {*address, static_cast<std::uint8_t>(
                        slash == std::string_view::npos ? 32 : parse_integer(text.substr(slash + 1), 0, 32))};
}

Prefix prefix_in(const YamlValue& value) { return value.parse(parse_prefix); }

void seconds(const YamlMap& map, std::string_view key, std::chrono::milliseconds& target, double least, double most) {
  with(map, key, [&](const YamlValue& value) {
    if (value.number() < least || value.number() > most) {
      value.fail(fmt::format("a time must be from {} to {} seconds", least, most));
    }
    target = std::chrono::round<std::chrono::milliseconds>(std::chrono::duration<double>(value.number()));
  });
}

std::vector<YamlValue> one_or_more(const YamlValue& value) {
  return value.is_list() ? value.list() : std::vector{value};
}

}  // namespace gmpls::config
