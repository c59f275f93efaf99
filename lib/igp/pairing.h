// From what each router says of its own end of a link, to the links on which both ends agree.
#pragma once

#include "lib/igp/database.h"

namespace gmpls::igp {

struct AdvertisedEnd {
  Ipv4 router_id;
  std::string hostname;
  /// Its far end is not yet known, or not yet to be believed.
  TeLink link;
  /// A name that all the ends of one link or LAN have in common.
  std::string segment;
};

/// The name of a point-to-point segment, from its two addresses or its two routers in either order.
std::string segment_between(Ipv4 one, Ipv4 other);

Database pair_ends(const std::vector<AdvertisedEnd>& ends);

}  // namespace gmpls::igp
