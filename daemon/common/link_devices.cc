#include "daemon/common/link_devices.h"

#include <array>
#include <cstring>

#include <fmt/core.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>
// After net/if.h, whose definitions it then leaves alone.
#include <linux/if.h>
#include <linux/rtnetlink.h>

#include "daemon/common/log.h"

namespace gmpls {
namespace {

/// The kernel gives loopback this index in every namespace.
constexpr unsigned loopback_device = 1;

bool is_on_loopback(const LinkConfig& link) { return link.local_address.in_prefix({0x7f000000}, 8); }

std::uint32_t number_in(const sockaddr* address) {
  return ntohl(reinterpret_cast<const sockaddr_in*>(address)->sin_addr.s_addr);
}

bool has_address(const ifaddrs& item, Ipv4 address) {
  if (item.ifa_addr == nullptr || item.ifa_addr->sa_family != AF_INET) {
    return false;
  }
  // Loopback has every address of its prefixes.
  const std::uint32_t mask = (item.ifa_flags & unsigned{IFF_LOOPBACK}) != 0 ? number_in(item.ifa_netmask) : ~0U;
  return ((number_in(item.ifa_addr) ^ address.value) & mask) == 0;
}

unsigned lit_device_with(const ifaddrs* list, Ipv4 address) {
  constexpr unsigned lit = unsigned{IFF_UP} | unsigned{IFF_LOWER_UP};
  for (const ifaddrs* item = list; item != nullptr; item = item->ifa_next) {
    if ((item->ifa_flags & lit) == lit && has_address(*item, address)) {
      return if_nametoindex(item->ifa_name);
    }
  }
  return 0;
}

}  // namespace

LinkDevices::LinkDevices(Loop& loop, const NodeConfig& config, Task changed)
    : loop_(loop), config_(config), rescan_(loop, [this] { refresh(); }) {
  refresh();
  changed_ = std::move(changed);
}

void LinkDevices::refresh() {
  if (!scan()) {
    log::warn("link.unknown", fmt::format("cannot list the network devices: {}", std::strerror(errno)));
    rescan_.no_later_than(clock_now() + std::chrono::seconds(1));
  }
  if (changed_) {
    changed_();
  }
}

unsigned LinkDevices::device_of(PortId link) const {
  const auto found = devices_.find(link);
  return found == devices_.end() ? 0 : found->second;
}

bool LinkDevices::subscribe() {
  Descriptor netlink(socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE));
  const sockaddr_nl groups{.nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK | RTMGRP_IPV4_IFADDR};
  if (!netlink || bind(netlink.get(), reinterpret_cast<const sockaddr*>(&groups), sizeof groups) != 0) {
    return false;
  }
  netlink_ = std::move(netlink);
  watch_.emplace(loop_, netlink_.get(), [this] {
    // What the messages say does not matter, nor that some were lost, since all is read afresh.
    std::array<char, 64> ignored{};
    while (recv(netlink_.get(), ignored.data(), ignored.size(), 0) >= 0 || errno == ENOBUFS) {
    }
    rescan_.soon();
  });
  return true;
}

bool LinkDevices::scan() {
  ifaddrs* list = nullptr;
  // The hundreds of daemons of a lab on loopback need not all wake for each change to the host.
  if (!std::ranges::all_of(config_.links, is_on_loopback) && ((!netlink_ && !subscribe()) || getifaddrs(&list) != 0)) {
    return false;
  }
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> owner(list, freeifaddrs);
  const std::map<PortId, unsigned> before = std::exchange(devices_, {});
  for (const LinkConfig& link : config_.links) {
    const unsigned device = is_on_loopback(link) ? loopback_device : lit_device_with(list, link.local_address);
    devices_[link.id] = device;
    if (device == 0 && (!before.contains(link.id) || before.at(link.id) != 0)) {
      log::warn("link.dark", fmt::format("the link to {} is down until a device with a carrier has the address {}",
                                         link.neighbour, to_string(link.local_address)));
    }
  }
  return true;
}

}  // namespace gmpls
