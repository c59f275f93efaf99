// The network device of each link, as the kernel has it. A link is lit while its device is up, has a carrier and has
// the link's address. There are no keepalives, so a neighbour whose programs are dead keeps its traffic.
#pragma once

#include <map>
#include <set>

#include "daemon/common/forwarding_plane.h"
#include "daemon/host/netlink.h"

namespace gmpls::kernel {

class Ports {
 public:
  struct Port {
    /// Zero if no device has the link's address.
    unsigned device = 0;
    std::string name;
    /// The device needs ARP to reach a neighbour. A tunnel device does not.
    bool resolves = true;
    bool lit = false;
    bool operator==(const Port&) const = default;
  };

  /// `config` must outlive it. `changed` runs when the kernel has news of a device.
  Ports(Loop& loop, const NodeConfig& config, const Task& changed);

  /// Reads the devices again.
  void look();
  /// Whether `look` is due: the kernel has reported a change since the last one, or `doubt` was called.
  bool is_in_doubt() const { return in_doubt_; }
  void doubt() { in_doubt_ = true; }
  /// The links that `next` lacks are dark from now on.
  void prepare(const NodeConfig& next);

  const std::map<PortId, Port>& all() const { return ports_; }
  /// For a link that the node does not have, returns a Port with no device.
  const Port& at(PortId link) const;
  bool is_lit(PortId link) const { return at(link).lit; }

  void set_device_up(PortId link, bool up);
  /// Fills in the ports and the drops. The kernel counts labelled packets by device.
  void count(PlaneReading& reading);

 private:
  const NodeConfig& config_;
  host::Netlink netlink_;
  host::NetlinkWatch watch_;
  std::map<PortId, Port> ports_;
  std::set<PortId> leaving_;
  bool in_doubt_ = true;
};

}  // namespace gmpls::kernel
