// The keys that join a daemon to FRR.
#pragma once

#include <filesystem>

#include "daemon/config/values.h"
#include "daemon/frr/settings.h"

namespace gmpls::config {

/// A relative path starts at `directory`.
frr::FeedSettings igp_in(const YamlValue& value, const std::filesystem::path& directory);
std::optional<frr::AdvertiserSettings> advertise_in(const YamlValue& value, const std::filesystem::path& directory);

}  // namespace gmpls::config
