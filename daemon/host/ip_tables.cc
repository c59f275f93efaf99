#include "daemon/host/ip_tables.h"

#include <algorithm>
#include <array>

#include <linux/rtnetlink.h>
#include <net/if.h>

namespace gmpls::host {
namespace {

/// The next hops of a route that are alive. The address is zero for one that has no gateway.
std::vector<Neighbour> hops_of(const nlmsghdr& route) {
  constexpr unsigned dead = RTNH_F_DEAD | RTNH_F_LINKDOWN;
  std::vector<Neighbour> hops;
  if (header_of<rtmsg>(route).rtm_family != AF_INET || header_of<rtmsg>(route).rtm_type != RTN_UNICAST) {
    return hops;
  }
  const ByteView attributes = attributes_of<rtmsg>(route);
  if (const auto device = find_value<std::uint32_t>(attributes, RTA_OIF); device != 0) {
    hops.push_back({device, find_address(attributes, RTA_GATEWAY).value_or(Ipv4{})});
  }
  for (ByteView rest = find_attribute(attributes, RTA_MULTIPATH); rest.size() >= sizeof(rtnexthop);) {
    const auto& hop = *reinterpret_cast<const rtnexthop*>(rest.data());
    if ((hop.rtnh_flags & dead) == 0) {
      const auto gateway = find_address(rest.first(hop.rtnh_len).subspan(sizeof hop), RTA_GATEWAY);
      hops.push_back({static_cast<unsigned>(hop.rtnh_ifindex), gateway.value_or(Ipv4{})});
    }
    rest = rest.subspan(hop.rtnh_len);
  }
  return hops;
}

void take_gateways(const nlmsghdr& route, const OnNeighbour& take) {
  for (const Neighbour hop : hops_of(route)) {
    if (hop.address != Ipv4{}) {
      take(hop);
    }
  }
}

void take_arp_entry(const nlmsghdr& message, const OnNeighbour& take) {
  constexpr unsigned resolved = NUD_REACHABLE | NUD_STALE | NUD_DELAY | NUD_PROBE | NUD_PERMANENT;
  const auto& entry = header_of<ndmsg>(message);
  if (entry.ndm_family != AF_INET || (entry.ndm_state & resolved) == 0) {
    return;
  }
  if (const auto address = find_address(attributes_of<ndmsg>(message), NDA_DST)) {
    take({static_cast<unsigned>(entry.ndm_ifindex), *address});
  }
}

std::vector<int> groups_for(const TableWatch::Handlers& handlers) {
  std::vector<int> groups{RTNLGRP_LINK, RTNLGRP_IPV4_IFADDR, RTNLGRP_IPV4_ROUTE};
  if (handlers.arp_entry) {
    groups.push_back(RTNLGRP_NEIGH);
  }
  return groups;
}

void hand_over(const nlmsghdr& message, const TableWatch::Handlers& handlers) {
  const std::uint16_t type = message.nlmsg_type;
  if (type == RTM_NEWROUTE && handlers.gateway) {
    take_gateways(message, handlers.gateway);
  }
  if (type == RTM_NEWROUTE || type == RTM_DELROUTE) {
    if (handlers.route_changed) {
      handlers.route_changed();
    }
  } else if (type == RTM_NEWNEIGH) {
    take_arp_entry(message, handlers.arp_entry);
  } else if (type == RTM_NEWLINK || type == RTM_DELLINK || type == RTM_NEWADDR || type == RTM_DELADDR) {
    handlers.anything_changed();
  }
}

}  // namespace

std::vector<Address> read_addresses() {
  std::vector<Address> addresses;
  Netlink().dump({RTM_GETADDR, NLM_F_DUMP, ifaddrmsg{.ifa_family = AF_INET}}, [&](const nlmsghdr& message) {
    const auto& header = header_of<ifaddrmsg>(message);
    const auto local = find_address(attributes_of<ifaddrmsg>(message), IFA_LOCAL);
    const auto far = find_address(attributes_of<ifaddrmsg>(message), IFA_ADDRESS);
    std::array<char, IF_NAMESIZE> name{};
    if (local && if_indextoname(header.ifa_index, name.data()) != nullptr) {
      addresses.push_back(
          {{*local, header.ifa_prefixlen, far != local ? far : std::nullopt}, name.data(), header.ifa_index});
    }
  });
  return addresses;
}

void read_gateways(const OnNeighbour& take) {
  Netlink().dump({RTM_GETROUTE, NLM_F_DUMP, rtmsg{.rtm_family = AF_INET}},
                 [&](const nlmsghdr& route) { take_gateways(route, take); });
}

void read_arp_table(const OnNeighbour& take) {
  Netlink().dump({RTM_GETNEIGH, NLM_F_DUMP, ndmsg{.ndm_family = AF_INET}},
                 [&](const nlmsghdr& entry) { take_arp_entry(entry, take); });
}

std::vector<Ipv4> next_hops_to(Ipv4 address) {
  // Without the flag, the kernel would choose one of several equal next hops.
  NetlinkRequest request(RTM_GETROUTE, NLM_F_ACK,
                         rtmsg{.rtm_family = AF_INET, .rtm_dst_len = 32, .rtm_flags = RTM_F_FIB_MATCH});
  request.put_address(RTA_DST, address);
  std::vector<Ipv4> next_hops;
  // An error is the kernel's way to say that there is no route.
  Netlink().ask(request, [&](const nlmsghdr& route) {
    for (const Neighbour hop : hops_of(route)) {
      next_hops.push_back(hop.address != Ipv4{} ? hop.address : address);
    }
  });
  return next_hops;
}

std::optional<Ipv4> choose_router_id(const std::vector<std::string>& devices) {
  std::optional<Ipv4> on_loopback;
  std::optional<Ipv4> on_devices;
  for (const Address& address : read_addresses()) {
    if (address.device == "lo" && !address.local.in_prefix({0x7f000000}, 8)) {
      on_loopback = std::max(on_loopback.value_or(Ipv4{}), address.local);
    } else if (std::ranges::count(devices, address.device) > 0) {
      on_devices = std::max(on_devices.value_or(Ipv4{}), address.local);
    }
  }
  return on_loopback ? on_loopback : on_devices;
}

TableWatch::TableWatch(Loop& loop, const Handlers& handlers)
    : watch_(
          loop, groups_for(handlers), [handlers](const nlmsghdr& message) { hand_over(message, handlers); },
          handlers.anything_changed) {}

}  // namespace gmpls::host
