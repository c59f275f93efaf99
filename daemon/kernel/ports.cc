#include "daemon/kernel/ports.h"

#include <net/if.h>
// After net/if.h, whose definitions it then leaves alone.
#include <linux/if.h>
#include <linux/mpls.h>
#include <linux/rtnetlink.h>

#include "daemon/common/descriptor.h"
#include "daemon/host/ip_tables.h"

namespace gmpls::kernel {

Ports::Ports(Loop& loop, const NodeConfig& config, const Task& changed)
    : config_(config),
      watch_(
          loop, {RTNLGRP_LINK, RTNLGRP_IPV4_IFADDR, RTNLGRP_MPLS_NETCONF},
          [this, changed](const nlmsghdr&) {
            doubt();
            changed();
          },
          [this, changed] {
            doubt();
            changed();
          }) {}

void Ports::look() {
  std::map<unsigned, unsigned> flags;
  netlink_.dump({RTM_GETLINK, NLM_F_DUMP, ifinfomsg{}}, [&](const nlmsghdr& message) {
    const auto& device = host::header_of<ifinfomsg>(message);
    flags[device.ifi_index] = device.ifi_flags;
  });
  const std::vector<host::Address> addresses = host::read_addresses();
  constexpr unsigned lit = unsigned{IFF_UP} | unsigned{IFF_LOWER_UP};
  std::erase_if(leaving_, [&](PortId link) { return config_.find_link(link) == nullptr; });
  ports_.clear();
  for (const LinkConfig& link : config_.links) {
    Port& port = ports_[link.id];
    const auto address = std::ranges::find(addresses, link.local_address, &host::Address::local);
    if (address != addresses.end() && !leaving_.contains(link.id)) {
      const unsigned state = flags[address->index];
      port = {address->index, address->device, (state & unsigned{IFF_NOARP}) == 0, (state & lit) == lit};
    }
  }
  in_doubt_ = false;
}

void Ports::prepare(const NodeConfig& next) {
  for (const LinkConfig& link : config_.links) {
    if (next.find_link(link.id) == nullptr) {
      leaving_.insert(link.id);
      doubt();
    }
  }
}

const Ports::Port& Ports::at(PortId link) const {
  static const Port absent;
  const auto found = ports_.find(link);
  return found == ports_.end() ? absent : found->second;
}

void Ports::set_device_up(PortId link, bool up) {
  const Port& port = at(link);
  const ifinfomsg change{
      .ifi_index = static_cast<int>(port.device), .ifi_flags = up ? unsigned{IFF_UP} : 0U, .ifi_change = IFF_UP};
  if (port.device != 0 && !netlink_.ask({RTM_SETLINK, NLM_F_ACK, change})) {
    throw_errno("cannot change the state of " + port.name);
  }
  doubt();
}

void Ports::count(PlaneReading& reading) {
  std::map<unsigned, mpls_link_stats> counts;
  const if_stats_msg wanted{.filter_mask = IFLA_STATS_FILTER_BIT(IFLA_STATS_AF_SPEC)};
  netlink_.dump({RTM_GETSTATS, NLM_F_DUMP, wanted}, [&](const nlmsghdr& message) {
    const ByteView families = host::find_attribute(host::attributes_of<if_stats_msg>(message), IFLA_STATS_AF_SPEC);
    counts[host::header_of<if_stats_msg>(message).ifindex] =
        host::find_value<mpls_link_stats>(host::find_attribute(families, AF_MPLS), MPLS_STATS_LINK);
  });
  std::set<unsigned> counted;
  for (const auto& [link, port] : ports_) {
    const mpls_link_stats& count = counts[port.device];
    reading.ports[link] = {port.lit ? LinkState::up : LinkState::down, count.rx_packets, count.tx_packets};
    if (counted.insert(port.device).second) {
      reading.drops[std::string(to_string(aols::Fate::unknown_label))] += count.rx_noroute;
      reading.drops["other"] += count.rx_errors + count.rx_dropped + count.tx_errors + count.tx_dropped;
    }
  }
  std::erase_if(reading.drops, [](const auto& item) { return item.second == 0; });
}

}  // namespace gmpls::kernel
