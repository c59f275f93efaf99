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
#include "lib/labels/wavelength.h"
#include "lib/network/network.h"
#include "lib/node/plane.h"
#include "lib/node/port_id.h"

namespace gmpls {

/// What a neighbour understands, and so what it is sent.
struct Abilities {
  /// Stack depths, inner labels and the Suggested Vector.
  bool private_objects = true;
  /// The objects of RFC 3473.
  bool generalized = true;
  bool hello = true;
  /// Even if true, refresh reduction is used only once the neighbour has announced it.
  bool refresh_reduction = true;
  /// Its switch sends keepalives, so silence means that the link is down.
  bool keepalives = true;

  static Abilities ordinary_router() { return {false, false, true, true, false}; }
  bool operator==(const Abilities&) const = default;
};

struct Prefix {
  Ipv4 address;
  std::uint8_t length = 32;
  bool operator==(const Prefix&) const = default;
};

/// A shared secret for RSVP INTEGRITY (RFC 2747).
struct IntegrityKey {
  enum class Algorithm : std::uint8_t { hmac_sha256, hmac_md5 };

  /// Has 48 bits.
  std::uint64_t id = 0;
  Algorithm algorithm = Algorithm::hmac_sha256;
  std::string secret;
  bool operator==(const IntegrityKey&) const = default;
};

/// A pair of fibres to a neighbour.
struct LinkConfig {
  PortId id{};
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
  /// The neighbour's id for the link. If set, routes name the link by router id and link id (RFC 3477).
  std::optional<PortId> remote_id;
  /// The link's administrative groups, as a mask to compare with an LSP's affinities.
  std::uint32_t groups = 0;
  /// What lies beyond the neighbour, for loose hops and for Paths with no explicit route.
  std::vector<Prefix> reaches;
  Abilities abilities;
  /// Messages are signed with the first, and must be signed with any of them. Empty for no signing.
  std::vector<IntegrityKey> keys;
  /// The channels on each of the two fibres.
  std::optional<std::uint32_t> wavelengths;
  /// The impairment of each channel of the outgoing fibre. Those beyond the list have none.
  std::vector<std::uint32_t> penalties;
  /// Another link to the same neighbour, which carries this one's RSVP messages (RFC 3473 section 8).
  std::optional<PortId> control;
  /// In km and ms. The PCE works out what is missing, as for a network file.
  std::optional<double> length;
  std::optional<double> delay;
  std::vector<std::uint32_t> srlgs;

  bool leads_to(Ipv4 address) const { return remote_address == address || remote_router_id == address; }
  bool operator==(const LinkConfig&) const = default;
};

struct RsvpConfig {
  std::chrono::milliseconds refresh{30'000};
  /// How long an ingress waits for the first Resv.
  std::chrono::milliseconds setup_timeout{30'000};
  /// Marks the private objects. The default is reserved for documentation by RFC 5612.
  std::uint32_t enterprise = 32473;
  /// Zero turns Hello off, and graceful restart with it.
  std::chrono::milliseconds hello{1'000};
  /// How long neighbours keep this node's LSPs while its daemon is silent.
  std::chrono::milliseconds restart_time{120'000};
  /// How long a restarted daemon waits for its entries to be claimed.
  std::chrono::milliseconds recovery_time{15'000};
  /// Under php, asks for label 0 rather than for no label.
  bool explicit_null = false;
  std::uint32_t max_sessions_per_neighbour = 2'000'000;
  std::uint32_t max_messages_per_second = 500'000;
  /// Before a Path that has had no answer is sent again.
  std::chrono::milliseconds first_retry{200};
  /// LSPs that start here ask to be told of failures by Notify (RFC 3473 section 4.2).
  bool notify = false;

  /// How long a neighbour keeps state that it hears no more of: L = (K + 0.5) * 1.5 * R, with K = 3.
  Duration lifetime() const { return Duration(refresh) * 21 / 4; }

  bool operator==(const RsvpConfig&) const = default;
};

struct NodeConfig {
  std::string name;
  /// The name of the network, for display.
  std::string network;
  Ipv4 router_id;
  Rules rules;
  std::optional<std::uint32_t> max_labels;
  std::optional<Position> position;
  std::vector<LinkConfig> links;
  RsvpConfig rsvp;
  /// Between the keepalives by which switches watch a link.
  std::chrono::milliseconds keepalive{250};
  /// Shared by all the wavelengths that pass the node.
  std::optional<std::uint32_t> converters;
  /// What a conversion adds to the impairment of a signal.
  std::uint32_t conversion_penalty = 1;
  /// The node's wavelengths. A fibre with n channels has the lowest n of them.
  Grid grid;
  /// False if `position` is that of a drawing, and so says nothing of lengths.
  bool geographic = true;
  Plane plane = Plane::simulated;
  /// The values that are this node's to give out. Other software may have the rest.
  LabelRange labels{first_label, last_label};

  const LinkConfig* find_link(PortId id) const;
  /// The link must exist.
  const LinkConfig& link(PortId id) const { return *find_link(id); }
  /// The link that carries a link's RSVP messages: itself, unless it shares another's control channel.
  PortId channel_of(PortId id) const { return link(id).control.value_or(id); }
  /// How routes name this node's end of a link, and the far end.
  Interface local_end(const LinkConfig& link) const;
  Interface remote_end(const LinkConfig& link) const;
  /// Whether the router id or any link's address lies in the prefix.
  bool has_address(Ipv4 prefix, unsigned length = 32) const;
  TableLimits table_limits() const;

  bool operator==(const NodeConfig&) const = default;
};

}  // namespace gmpls
