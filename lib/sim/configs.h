#pragma once

#include "lib/network/network.h"
#include "lib/node/config.h"

namespace gmpls::sim {

/// A config for each node, in order, with made-up addresses. A node's id for a link is that of the fibre it sends on.
std::vector<NodeConfig> configs_for(const Network& network, const RsvpConfig& rsvp = {});

}  // namespace gmpls::sim
