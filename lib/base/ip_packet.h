#pragma once

#include <optional>

#include "lib/base/bytes.h"

namespace gmpls {

inline constexpr std::uint8_t udp_protocol = 17;
inline constexpr std::uint8_t rsvp_protocol = 46;

struct IpPacket {
  Ipv4 source;
  Ipv4 destination;
  std::uint8_t protocol = 0;
  std::uint8_t ttl = 255;
  bool router_alert = false;
  /// Part of a larger packet, so the payload is not whole.
  bool fragment = false;
  ByteView payload;
};

struct UdpDatagram {
  std::uint16_t source_port = 0;
  std::uint16_t destination_port = 0;
  ByteView payload;
};

/// The payloads point into `bytes`.
std::optional<IpPacket> parse_ip(ByteView bytes);
std::optional<UdpDatagram> parse_udp(ByteView bytes);

Bytes build_ip(const IpPacket& packet);
/// A whole IP packet, with both checksums.
Bytes build_udp(Ipv4 source, Ipv4 destination, const UdpDatagram& datagram);

}  // namespace gmpls
