// The traffic engineering topology that OSPF-TE (RFC 3630) or IS-IS (RFC 5305) has flooded, read from FRR's listings of
// its link-state database.
//
// The listings are read as text because FRR 8.4's JSON loses data: its OSPF TE database drops links whenever a router
// LSA comes after a TE LSA, its opaque LSAs are cut short, and its IS-IS database shows one neighbour of one router.
//
// A link is here only if both of its ends advertise it with an IPv4 address, so a router that has died loses its links
// as soon as its neighbours notice. A LAN counts as a link while it has exactly two routers.
//
// ospf.cc and isis.cc parse each listing (with listing.h) into what every router says of its own end of each link, and
// pairing.h joins the ends that agree into a Database. This library does no I/O: daemon/frr fetches the listings, and
// lib/pce/igp.h applies the result. damping.h serves the other direction, when a node advertises its own bandwidth.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lib/base/ipv4.h"
#include "lib/network/rate.h"

namespace gmpls::igp {

/// As seen from the router that sends on it.
struct TeLink {
  Ipv4 local;
  Ipv4 remote;
  Ipv4 remote_router_id;
  /// The TE metric, or else the IGP's.
  std::uint32_t metric = 1;
  std::uint32_t groups = 0;
  std::optional<Rate> reservable;
  /// At the lowest priority.
  std::optional<Rate> unreserved;
  /// In ms.
  std::optional<double> delay;
  bool operator==(const TeLink&) const = default;
};

struct TeRouter {
  Ipv4 router_id;
  /// Only IS-IS gives one.
  std::string hostname;
  /// In order of local address.
  std::vector<TeLink> links;
  bool operator==(const TeRouter&) const = default;
};

/// The routers that have a link, in order of router id.
using Database = std::vector<TeRouter>;

/// Each throws InputError, with the line, if a value that it needs cannot be read. Other lines are passed over.
///
/// From `show ip ospf database router` and `show ip ospf database opaque-area`.
Database read_ospf(std::string_view router_lsas, std::string_view opaque_lsas);
/// From `show isis database detail`.
Database read_isis(std::string_view lsps);

}  // namespace gmpls::igp
