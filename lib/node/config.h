// All that a node knows before it hears from anyone: itself and its links. It never learns the whole network.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "lib/base/ipv4.h"
#include "lib/base/time.h"
#include "lib/labels/label_table.h"
#include "lib/network/network.h"

namespace gmpls {

/// A pair of fibres to a neighbour.
struct LinkConfig {
  LinkId id{};
  std::string neighbour;
  Ipv4 local_address;
  Ipv4 remote_address;
  std::optional<Ipv4> remote_router_id;
  /// Of the outgoing fibre.
  std::optional<Rate> capacity;
  double metric = 1;
  std::uint32_t mtu = 1500;
  /// Of the incoming fibre.
  std::optional<std::uint32_t> max_labels;

  bool operator==(const LinkConfig&) const = default;
};

struct RsvpConfig {
  std::chrono::milliseconds refresh{30'000};
  /// How long an ingress waits for the first Resv.
  std::chrono::milliseconds setup_timeout{30'000};
  /// Marks the private objects. The default is reserved for documentation by RFC 5612.
  std::uint32_t enterprise = 32473;

  bool operator==(const RsvpConfig&) const = default;
};

struct NodeConfig {
  std::string name;
  Ipv4 router_id;
  Rules rules;
  std::optional<std::uint32_t> max_labels;
  std::optional<Position> position;
  std::vector<LinkConfig> links;
  RsvpConfig rsvp;

  const LinkConfig* find_link(LinkId id) const;
  /// The link must exist.
  const LinkConfig& link(LinkId id) const { return *find_link(id); }
  /// How routes name this node's end of a link, and the far end.
  Interface local_end(const LinkConfig& link) const;
  Interface remote_end(const LinkConfig& link) const;
  /// Whether the router id or any link's address lies in the prefix.
  bool has_address(Ipv4 prefix, unsigned length = 32) const;
  TableLimits table_limits() const;

  bool operator==(const NodeConfig&) const = default;
};

}  // namespace gmpls
