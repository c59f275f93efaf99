// RSVP on a node's links: as IP protocol 46, or in UDP where there are no privileges.
#pragma once

#include <optional>

#include "daemon/common/link_devices.h"
#include "daemon/common/log.h"
#include "daemon/common/udp_links.h"
#include "daemon/config/config.h"
#include "lib/base/ip_packet.h"
#include "lib/rsvp/engine/engine.h"

namespace gmpls {

class RsvpSockets {
 public:
  using Receiver = std::function<void(PortId, ByteView message, const rsvp::IpEnds& ends)>;
  /// Gets each accepted packet from its IP header on.
  using Tap = std::function<void(ByteView packet)>;
  /// Called for a packet from an unknown sender. If it adds a link to that sender, the packet is accepted.
  using OnStranger = std::function<void(unsigned device, Ipv4 sender)>;

  /// `file` must outlive it.
  RsvpSockets(Loop& loop, const NodeFile& file, Receiver receiver);

  /// For links that `next` adds. Throws if a port is taken.
  void open(const NodeConfig& next);
  /// Call once the config has the new links.
  void links_changed();
  void send(std::vector<rsvp::Datagram> datagrams);
  void set_tap(Tap tap) { tap_ = std::move(tap); }
  void set_on_stranger(OnStranger handler) { on_stranger_ = std::move(handler); }
  /// While `test` holds, a packet may come through a bypass, from a node that is no neighbour (RFC 4090 section 6.4.3).
  void expect_repairs(std::function<bool()> test) { expects_repairs_ = std::move(test); }
  /// Packets that came from no configured neighbour.
  std::uint64_t strangers() const { return strangers_; }

 private:
  const LinkConfig* any_link_on(unsigned device) const;
  const LinkConfig* link_of(const IpPacket& packet, unsigned device) const;
  void receive_ip(const DatagramSocket::Received& received);
  void receive_udp(const LinkConfig* link, const DatagramSocket::Received& received);
  void refuse(Ipv4 source);

  const NodeFile& file_;
  Receiver receiver_;
  Tap tap_;
  OnStranger on_stranger_;
  std::function<bool()> expects_repairs_ = [] { return false; };
  std::optional<UdpLinks> udp_;
  std::optional<DatagramSocket> raw_;
  /// A raw socket for packets whose IP source and destination are not the two ends of the link.
  std::optional<DatagramSocket> whole_packets_;
  std::optional<LinkDevices> devices_;
  std::uint64_t strangers_ = 0;
  log::Throttle log_;
};

}  // namespace gmpls
