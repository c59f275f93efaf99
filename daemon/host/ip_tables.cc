#include "daemon/host/ip_tables.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <span>

#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <netinet/in.h>

#include "daemon/common/descriptor.h"

namespace gmpls::host {
namespace {

using OnMessage = std::function<void(const nlmsghdr&)>;

/// The kernel sends no more at once.
struct alignas(nlmsghdr) Buffer {
  std::array<char, 32'768> bytes{};
};

std::shared_ptr<mnl_socket> open_netlink(unsigned groups, int flags) {
  mnl_socket* opened = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | flags);
  if (opened == nullptr) {
    throw_errno("cannot open a netlink socket");
  }
  std::shared_ptr<mnl_socket> socket(opened, mnl_socket_close);
  if (mnl_socket_bind(opened, groups, MNL_SOCKET_AUTOPID) != 0) {
    throw_errno("cannot bind a netlink socket");
  }
  return socket;
}

/// As mnl_cb_run.
int visit_messages(const Buffer& buffer, ssize_t size, OnMessage visit) {
  const auto call = [](const nlmsghdr* message, void* visitor) {
    (*static_cast<OnMessage*>(visitor))(*message);
    return int{MNL_CB_OK};
  };
  return mnl_cb_run(buffer.bytes.data(), size, 0, 0, call, &visit);
}

/// False, with errno set, if the kernel answers with an error.
bool ask_kernel(const nlmsghdr& request, const OnMessage& visit) {
  const auto socket = open_netlink(0, 0);
  if (mnl_socket_sendto(socket.get(), &request, request.nlmsg_len) < 0) {
    throw_errno("cannot send to netlink");
  }
  Buffer buffer;
  int status = MNL_CB_OK;
  while (status == MNL_CB_OK) {
    const ssize_t size = mnl_socket_recvfrom(socket.get(), buffer.bytes.data(), buffer.bytes.size());
    if (size >= 0) {
      status = visit_messages(buffer, size, visit);
    } else if (errno != EINTR) {
      throw_errno("cannot receive from netlink");
    }
  }
  return status == MNL_CB_STOP;
}

template <typename Header>
nlmsghdr& start_request(Buffer& buffer, std::uint16_t type, std::uint16_t flags, const Header& header) {
  nlmsghdr* request = mnl_nlmsg_put_header(buffer.bytes.data());
  request->nlmsg_type = type;
  request->nlmsg_flags = flags | std::uint16_t{NLM_F_REQUEST};
  std::memcpy(mnl_nlmsg_put_extra_header(request, sizeof header), &header, sizeof header);
  return *request;
}

template <typename Header>
void dump_table(std::uint16_t type, const Header& header, const OnMessage& visit) {
  Buffer buffer;
  if (!ask_kernel(start_request(buffer, type, NLM_F_DUMP, header), visit)) {
    throw_errno("cannot read the kernel's tables");
  }
}

using Attributes = std::span<const char>;

template <typename Header>
const Header& header_of(const nlmsghdr& message) {
  return *static_cast<const Header*>(mnl_nlmsg_get_payload(&message));
}

template <typename Header>
Attributes attributes_of(const nlmsghdr& message) {
  return {static_cast<const char*>(mnl_nlmsg_get_payload_offset(&message, sizeof(Header))),
          static_cast<const char*>(mnl_nlmsg_get_payload_tail(&message))};
}

const nlattr* find_attribute(Attributes attributes, std::uint16_t type) {
  const auto left = [&](const nlattr* at) {
    return static_cast<int>(attributes.data() + attributes.size() - reinterpret_cast<const char*>(at));
  };
  for (const auto* at = reinterpret_cast<const nlattr*>(attributes.data()); mnl_attr_ok(at, left(at));
       at = mnl_attr_next(at)) {
    if (mnl_attr_get_type(at) == type) {
      return at;
    }
  }
  return nullptr;
}

std::optional<Ipv4> find_address(Attributes attributes, std::uint16_t type) {
  const nlattr* found = find_attribute(attributes, type);
  return found != nullptr ? std::optional(Ipv4{ntohl(mnl_attr_get_u32(found))}) : std::nullopt;
}

/// The next hops of a route that are alive. The address is zero for one that has no gateway.
std::vector<Neighbour> hops_of(const nlmsghdr& route) {
  constexpr unsigned dead = RTNH_F_DEAD | RTNH_F_LINKDOWN;
  std::vector<Neighbour> hops;
  if (header_of<rtmsg>(route).rtm_family != AF_INET || header_of<rtmsg>(route).rtm_type != RTN_UNICAST) {
    return hops;
  }
  const Attributes attributes = attributes_of<rtmsg>(route);
  if (const nlattr* device = find_attribute(attributes, RTA_OIF)) {
    hops.push_back({mnl_attr_get_u32(device), find_address(attributes, RTA_GATEWAY).value_or(Ipv4{})});
  } else if (const nlattr* several = find_attribute(attributes, RTA_MULTIPATH)) {
    Attributes rest(static_cast<const char*>(mnl_attr_get_payload(several)), mnl_attr_get_payload_len(several));
    while (rest.size() >= sizeof(rtnexthop)) {
      const auto& hop = *reinterpret_cast<const rtnexthop*>(rest.data());
      if ((hop.rtnh_flags & dead) == 0) {
        const auto gateway = find_address(rest.first(hop.rtnh_len).subspan(sizeof hop), RTA_GATEWAY);
        hops.push_back({static_cast<unsigned>(hop.rtnh_ifindex), gateway.value_or(Ipv4{})});
      }
      rest = rest.subspan(hop.rtnh_len);
    }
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

unsigned groups_for(const TableWatch::Handlers& handlers) {
  return unsigned{RTMGRP_LINK} | unsigned{RTMGRP_IPV4_IFADDR} | unsigned{RTMGRP_IPV4_ROUTE} |
         (handlers.arp_entry ? unsigned{RTMGRP_NEIGH} : 0U);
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
  dump_table(RTM_GETADDR, ifaddrmsg{.ifa_family = AF_INET}, [&](const nlmsghdr& message) {
    const auto& header = header_of<ifaddrmsg>(message);
    const auto local = find_address(attributes_of<ifaddrmsg>(message), IFA_LOCAL);
    const auto far = find_address(attributes_of<ifaddrmsg>(message), IFA_ADDRESS);
    std::array<char, IF_NAMESIZE> name{};
    if (local && if_indextoname(header.ifa_index, name.data()) != nullptr) {
      addresses.push_back({{*local, header.ifa_prefixlen, far != local ? far : std::nullopt}, name.data(), header.ifa_index});
    }
  });
  return addresses;
}

void read_gateways(const OnNeighbour& take) {
  dump_table(RTM_GETROUTE, rtmsg{.rtm_family = AF_INET}, [&](const nlmsghdr& route) { take_gateways(route, take); });
}

void read_arp_table(const OnNeighbour& take) {
  dump_table(RTM_GETNEIGH, ndmsg{.ndm_family = AF_INET}, [&](const nlmsghdr& entry) { take_arp_entry(entry, take); });
}

std::vector<Ipv4> next_hops_to(Ipv4 address) {
  Buffer buffer;
  // Without the flag, the kernel would choose one of several equal next hops.
  nlmsghdr& request = start_request(buffer, RTM_GETROUTE, NLM_F_ACK,
                                    rtmsg{.rtm_family = AF_INET, .rtm_dst_len = 32, .rtm_flags = RTM_F_FIB_MATCH});
  mnl_attr_put_u32(&request, RTA_DST, htonl(address.value));
  std::vector<Ipv4> next_hops;
  // An error is the kernel's way to say that there is no route.
  ask_kernel(request, [&](const nlmsghdr& route) {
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

TableWatch::TableWatch(Loop& loop, Handlers handlers)
    : handlers_(std::move(handlers)),
      socket_(open_netlink(groups_for(handlers_), SOCK_NONBLOCK)),
      watch_(loop, mnl_socket_get_fd(socket_.get()), [this] { receive(); }) {}

void TableWatch::receive() {
  // Then other sockets and the timers get their turn, even while a full routing table is being loaded.
  constexpr int reads_per_turn = 256;
  Buffer buffer;
  for (int turn = 0; turn < reads_per_turn; ++turn) {
    const ssize_t size = mnl_socket_recvfrom(socket_.get(), buffer.bytes.data(), buffer.bytes.size());
    if (size >= 0) {
      visit_messages(buffer, size, [this](const nlmsghdr& message) { hand_over(message, handlers_); });
    } else if (errno == ENOBUFS || errno == ENOSPC) {
      handlers_.anything_changed();
    } else {
      return;
    }
  }
}

}  // namespace gmpls::host
