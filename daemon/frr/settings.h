// What the config files say about FRR.
#pragma once

#include <string>

#include "lib/igp/damping.h"

namespace gmpls::frr {

/// Where FRR's daemons have their vty sockets.
inline constexpr const char* usual_directory = "/run/frr";

struct FeedSettings {
  enum class Protocol : std::uint8_t { ospf, isis };

  Protocol protocol = Protocol::ospf;
  std::string directory = usual_directory;
  std::chrono::milliseconds poll = std::chrono::seconds(1);
  bool operator==(const FeedSettings&) const = default;
};

struct AdvertiserSettings {
  std::string directory = usual_directory;
  igp::Damping damping;
  bool operator==(const AdvertiserSettings&) const = default;
};

}  // namespace gmpls::frr
