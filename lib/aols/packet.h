// What travels between switches: a label stack (RFC 3032) and a payload, to be sent in UDP (RFC 7510).
//
// A probe is a payload that starts with an associated channel header (RFC 4385), so it follows the same labels as
// traffic does. Keepalives and probe replies go from one switch to the next under the reserved label 13 (RFC 5586).
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lib/base/bytes.h"
#include "lib/labels/label.h"
#include "lib/node/port_id.h"

namespace gmpls::aols {

inline constexpr Label link_channel_label{13};
/// Marks a packet that travels on a wavelength. The wavelength follows as a whole word, since it needs over 20 bits.
inline constexpr Label light_label{12};

struct Packet {
  /// Empty after the penultimate hop has popped. On the wire that is the explicit null, which needs no correlator.
  LabelStack stack;
  std::uint8_t ttl = 255;
  ByteView payload;
};

Bytes encode(const Packet& packet);
/// The payload points into `bytes`.
std::optional<Packet> decode_packet(ByteView bytes);

/// What became of a packet at a switch.
enum class Fate : std::uint8_t {
  forwarded,
  delivered,
  malformed,
  unknown_label,
  stack_too_deep,
  labels_left_over,
  ttl_expired,
  link_down,
  stranger,
};

std::string_view to_string(Fate fate);

struct ProbeHop {
  std::string node;
  /// Unused at the ingress.
  PortId in_link{};
  /// On the packet when it arrived.
  LabelStack stack;
  /// These two are for LSP ping, which some routers do not answer.
  bool silent = false;
  bool stack_unknown = false;
  bool operator==(const ProbeHop&) const = default;
};

/// Each switch adds its own hop. A reply is the same, and goes back over the links that the probe came by.
struct Probe {
  std::uint64_t id = 0;
  /// Every switch replies, not only those where the probe ends.
  bool reply_from_each_hop = false;
  std::vector<ProbeHop> hops;
  /// In a reply: what the last hop did, and which hop the reply has come back to.
  Fate fate = Fate::forwarded;
  std::uint8_t position = 0;
  /// An RSVP packet for the daemon at the far end, if the probe is being used to carry one through a bypass.
  Bytes message;
};

enum class Channel : std::uint16_t {
  probe = 0x7ff8,
  reply = 0x7ff9,
  keepalive = 0x7ffa,
  greeting = 0x7ffb,
  alarm = 0x7ffc,
  beacon = 0x7ffd,
  parcel = 0x7ffe,
};

inline constexpr std::size_t channel_header_size = 4;

/// Nothing for ordinary traffic.
std::optional<Channel> channel_of(ByteView payload);
Bytes channel_payload(Channel channel, const Probe* probe = nullptr);
std::optional<Probe> decode_probe(ByteView payload);

}  // namespace gmpls::aols
