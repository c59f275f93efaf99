// The host's IP routes, as far as RSVP needs them: for loose hops, and for Paths with no explicit route.
#pragma once

#include <vector>

#include "lib/base/ipv4.h"
#include "lib/node/port_id.h"

namespace gmpls {

class RoutingTable {
 public:
  virtual ~RoutingTable() = default;
  /// The node's links to the next hops of the best route. None if that route leads to no RSVP neighbour.
  virtual std::vector<PortId> links_towards(Ipv4 address) = 0;
};

}  // namespace gmpls
