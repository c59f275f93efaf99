#include "daemon/config/frr.h"

namespace gmpls::config {
namespace {

frr::FeedSettings::Protocol protocol_in(const YamlValue& value) {
  return static_cast<frr::FeedSettings::Protocol>(choice(value, {"ospf", "isis"}));
}

}  // namespace

frr::FeedSettings igp_in(const YamlValue& value, const std::filesystem::path& directory) {
  if (!value.is_map()) {
    return {protocol_in(value)};
  }
  const YamlMap map = value.map({"protocol", "frr", "poll"});
  frr::FeedSettings settings{protocol_in(map.required("protocol"))};
  with(map, "frr", [&](const YamlValue& path) { settings.directory = directory / name_in(path); });
  seconds(map, "poll", settings.poll, 0.1);
  return settings;
}

std::optional<frr::AdvertiserSettings> advertise_in(const YamlValue& value, const std::filesystem::path& directory) {
  frr::AdvertiserSettings settings;
  if (!value.is_map()) {
    return value.boolean() ? std::optional(settings) : std::nullopt;
  }
  const YamlMap map = value.map({"frr", "threshold", "interval", "small_interval"});
  with(map, "frr", [&](const YamlValue& path) { settings.directory = directory / name_in(path); });
  with(map, "threshold", [&](const YamlValue& share) {
    settings.damping.threshold = share.number();
    if (settings.damping.threshold < 0 || settings.damping.threshold > 1) {
      share.fail("the threshold is a share of the link's capacity, from 0 to 1");
    }
  });
  seconds(map, "interval", settings.damping.interval, 0.1);
  seconds(map, "small_interval", settings.damping.small_interval, 0.1);
  return settings;
}

}  // namespace gmpls::config
