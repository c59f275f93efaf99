#pragma once

#include "daemon/config/values.h"
#include "lib/node/interfaces.h"

namespace gmpls::config {

/// A name, a router id, a position and links: what a node's file and a PCE's `routers` have in common.
/// The name and the router id that `node` has already are the defaults.
NodeConfig node_in(const YamlMap& map, NodeConfig node = {});
std::vector<InterfaceConfig> interfaces_in(const YamlMap& map);

}  // namespace gmpls::config
