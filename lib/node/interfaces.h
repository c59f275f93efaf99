// Links that a node finds by itself, on the network interfaces that its config lists.
//
// A link's id follows from the interface and the neighbour's address alone. So a daemon and its switch agree on it
// without asking each other, and it is the same after a restart.
#pragma once

#include <map>
#include <set>

#include "lib/node/config.h"

namespace gmpls {

struct InterfaceConfig {
  /// On a LAN, a link's id is the interface's followed by the last 16 bits of the neighbour's address.
  static constexpr std::uint32_t max_id = 0xffff;

  std::string device;
  /// What its links have in common. The neighbour's name and address are empty unless the config gives them.
  LinkConfig link;
  bool operator==(const InterfaceConfig&) const = default;
};

/// The two lists of a node's config.
struct LinkSources {
  std::vector<LinkConfig> listed;
  std::vector<InterfaceConfig> interfaces;
  bool operator==(const LinkSources&) const = default;
};

struct DeviceAddress {
  Ipv4 local;
  std::uint8_t length = 32;
  /// As in `ip address add LOCAL peer PEER`.
  std::optional<Ipv4> peer;

  /// The far end, if there can be only one: the peer, or the other address of a /30 or a /31 (RFC 3021).
  std::optional<Ipv4> only_neighbour() const;
  bool has_room_for(Ipv4 neighbour) const;
  bool operator==(const DeviceAddress&) const = default;
};

/// What is known of a network interface.
struct Device {
  std::vector<DeviceAddress> addresses;
  /// The hosts that have been seen on it. They are used only if its addresses do not show who the neighbour is.
  std::set<Ipv4> neighbours;
};

/// The listed links, and then those on the interfaces. One that has the id or the addresses of another is left out.
std::vector<LinkConfig> links_from(const LinkSources& sources, const std::map<std::string, Device>& devices);

}  // namespace gmpls
