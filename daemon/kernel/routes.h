// The kernel's routes for labels and for bound prefixes, and the netlink messages that carry them.
#pragma once

#include "daemon/config/bound_prefix.h"
#include "daemon/host/netlink.h"
#include "lib/labels/label.h"

namespace gmpls::kernel {

/// Marks our routes. It is RSVP's number as an IP protocol, which no routing daemon has taken.
inline constexpr std::uint8_t route_protocol = 46;
/// A bound prefix wins over a route of FRR's, whose metric is 20, and loses to a static one of metric 0.
inline constexpr std::uint32_t prefix_metric = 10;
/// The kernel gives loopback this index in every namespace.
inline constexpr unsigned loopback = 1;

/// Push these labels, and send the packet to this neighbour. If the device is loopback, the packet is delivered here.
struct Hop {
  unsigned device = 0;
  Ipv4 gateway;
  LabelStack push;
  bool operator==(const Hop&) const = default;
};

struct LabelRoute {
  Hop hop;
  bool is_ours = true;
};

struct PrefixRoute {
  Hop hop;
  std::uint32_t mtu = 0;
  /// For this host's own IPv4 packets. Zero leaves it to the kernel.
  Ipv4 source;
  bool operator==(const PrefixRoute&) const = default;
};

/// `create` fails if the route exists already.
enum class Verb : std::uint8_t { create, replace, remove };

host::NetlinkRequest route_request(Verb verb, Label label, const Hop& hop);
host::NetlinkRequest route_request(Verb verb, const BoundPrefix& prefix, const PrefixRoute& route);

/// Nothing for a route of another family. One with several next hops is given with none.
std::optional<std::pair<Label, LabelRoute>> label_route_in(const nlmsghdr& message);
/// Whether an IP route, ours or not, has the table and the metric that we use for bound prefixes, and so could clash.
bool has_place_of_binding(const nlmsghdr& message);
/// Nothing unless it is a bound prefix of ours.
std::optional<std::pair<BoundPrefix, PrefixRoute>> prefix_route_in(const nlmsghdr& message);

}  // namespace gmpls::kernel
