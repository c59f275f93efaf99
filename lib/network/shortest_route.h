#pragma once

#include <functional>
#include <vector>

#include "lib/network/network.h"

namespace gmpls {

/// Over the usable fibres: by the least metric, then the fewest hops, then the first neighbour by name at each node.
/// Empty if there is no route.
std::vector<LinkId> shortest_route(const Network& network, NodeId from, NodeId to,
                                   const std::function<bool(LinkId)>& usable);

}  // namespace gmpls
