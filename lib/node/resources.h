#pragma once

#include "lib/node/bandwidth.h"
#include "lib/node/config.h"
#include "lib/node/forwarding.h"

namespace gmpls {

struct PreferenceRegistry;

/// What a node has to give. Signalled and pushed LSPs draw on the same one, so they can be mixed and share entries.
struct Resources {
  explicit Resources(NodeConfig node_config) : config(std::move(node_config)), bandwidth(config), forwarding(config) {}

  /// A reload may change it, and add links, but not its rules or its label limits.
  NodeConfig config;
  BandwidthLedger bandwidth;
  Forwarding forwarding;
  /// Without it, wavelength LSPs are refused.
  const PreferenceRegistry* preferences = nullptr;
};

}  // namespace gmpls
