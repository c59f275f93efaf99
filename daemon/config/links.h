#pragma once

#include "daemon/config/values.h"

namespace gmpls::config {

/// A name, a router id, a position and links: what a node's file and a PCE's `routers` have in common.
NodeConfig node_in(const YamlMap& map);

}  // namespace gmpls::config
