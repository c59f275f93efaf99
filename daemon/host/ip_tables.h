// The host's IPv4 addresses, routes and neighbours, read over netlink. Each function throws std::system_error if the
// kernel cannot be asked.
#pragma once

#include <functional>

#include "daemon/host/netlink.h"
#include "lib/node/interfaces.h"

namespace gmpls::host {

struct Address : DeviceAddress {
  std::string device;
  /// The kernel's index of the device.
  unsigned index = 0;
};

/// Another host on one of this host's devices.
struct Neighbour {
  unsigned device = 0;
  Ipv4 address;
};

using OnNeighbour = std::function<void(Neighbour)>;

/// A device's primary addresses come first.
std::vector<Address> read_addresses();
/// The gateway of every route, once for each route.
void read_gateways(const OnNeighbour& take);
/// Those whose link-layer address is known.
void read_arp_table(const OnNeighbour& take);
/// The next hops of the route that a packet would take: its gateways, or the address itself if that is on a link.
std::vector<Ipv4> next_hops_to(Ipv4 address);

/// The highest address on loopback outside 127.0.0.0/8, or else on any of `devices`. FRR chooses likewise.
std::optional<Ipv4> choose_router_id(const std::vector<std::string>& devices);

/// Hears of changes to the tables.
class TableWatch {
 public:
  /// Any but the first may be left empty.
  struct Handlers {
    /// A device or an address has changed, or notifications were lost. Routes may then have gone without a
    /// notification.
    Task anything_changed;
    Task route_changed;
    /// Called with the gateway of each new route.
    OnNeighbour gateway;
    OnNeighbour arp_entry;
  };

  TableWatch(Loop& loop, const Handlers& handlers);

 private:
  NetlinkWatch watch_;
};

}  // namespace gmpls::host
