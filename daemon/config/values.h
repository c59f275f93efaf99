// The kinds of value that config files hold. Each throws InputError, with the file, the line and the cause.
#pragma once

#include "lib/formats/yaml.h"
#include "lib/node/config.h"

namespace gmpls::config {

/// Calls `read` with the key's value if it has one.
template <typename Read>
void with(const YamlMap& map, std::string_view key, Read read) {
  if (const auto value = map.optional(key)) {
    read(*value);
  }
}

/// Each of these two leaves `target` as it is if the key is absent.
void flag(const YamlMap& map, std::string_view key, bool& target);
void seconds(const YamlMap& map, std::string_view key, std::chrono::milliseconds& target, double least = 0.01,
             double most = 86'400);
/// The position of the value among `choices`.
std::size_t choice(const YamlValue& value, const std::vector<std::string>& choices);
std::string name_in(const YamlValue& value);
/// The name of a network interface.
std::string device_in(const YamlValue& value);
Ipv4 address_in(const YamlValue& value);
Prefix parse_prefix(std::string_view text);
Prefix prefix_in(const YamlValue& value);
std::vector<YamlValue> one_or_more(const YamlValue& value);

}  // namespace gmpls::config
