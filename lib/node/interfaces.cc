#include "lib/node/interfaces.h"

#include <algorithm>

namespace gmpls {
namespace {

LinkConfig link_between(const InterfaceConfig& interface, Ipv4 local, Ipv4 remote) {
  LinkConfig link = interface.link;
  link.local_address = local;
  link.remote_address = remote;
  if (link.neighbour.empty()) {
    link.neighbour = to_string(remote);
  }
  return link;
}

std::optional<LinkConfig> point_to_point_link(const InterfaceConfig& interface, const Device& device) {
  const Ipv4 given = interface.link.remote_address;
  for (const DeviceAddress& address : device.addresses) {
    const std::optional<Ipv4> remote = given != Ipv4{} ? given : address.only_neighbour();
    if (remote && address.has_room_for(*remote)) {
      return link_between(interface, address.local, *remote);
    }
  }
  return std::nullopt;
}

std::vector<LinkConfig> links_on(const InterfaceConfig& interface, const Device& device) {
  if (auto link = point_to_point_link(interface, device)) {
    return {std::move(*link)};
  }
  std::vector<LinkConfig> links;
  if (interface.link.remote_address != Ipv4{}) {
    return links;
  }
  for (const Ipv4 neighbour : device.neighbours) {
    const auto address =
        std::ranges::find_if(device.addresses, [&](const DeviceAddress& it) { return it.has_room_for(neighbour); });
    if (address != device.addresses.end()) {
      LinkConfig& link = links.emplace_back(link_between(interface, address->local, neighbour));
      link.id = PortId{raw(link.id) << 16U | (neighbour.value & 0xffffU)};
    }
  }
  return links;
}

}  // namespace

std::optional<Ipv4> DeviceAddress::only_neighbour() const {
  if (peer || length < 30 || length > 31) {
    return peer;
  }
  return Ipv4{local.value ^ (length == 31 ? 1U : 3U)};
}

bool DeviceAddress::has_room_for(Ipv4 neighbour) const {
  if (const auto only = only_neighbour()) {
    return neighbour == *only;
  }
  if (neighbour == local || !neighbour.in_prefix(local, length)) {
    return false;
  }
  // The network and broadcast addresses are no host's.
  const std::uint32_t host_bits = ~0U >> length;
  return (neighbour.value & host_bits) != 0 && (neighbour.value & host_bits) != host_bits;
}

std::vector<LinkConfig> links_from(const LinkSources& sources, const std::map<std::string, Device>& devices) {
  std::vector<LinkConfig> links = sources.listed;
  for (const InterfaceConfig& interface : sources.interfaces) {
    const auto device = devices.find(interface.device);
    if (device == devices.end()) {
      continue;
    }
    for (LinkConfig& link : links_on(interface, device->second)) {
      const auto clashes = [&](const LinkConfig& other) {
        return other.id == link.id ||
               (other.local_address == link.local_address && other.remote_address == link.remote_address);
      };
      if (std::ranges::none_of(links, clashes)) {
        links.push_back(std::move(link));
      }
    }
  }
  return links;
}

}  // namespace gmpls
