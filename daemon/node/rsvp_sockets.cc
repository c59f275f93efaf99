#include "daemon/node/rsvp_sockets.h"

#include <cstring>

#include <fmt/core.h>

#include "lib/rsvp/wire/frame.h"

namespace gmpls {
namespace {

/// A Path may carry its sender's address, and then only its RSVP_HOP says who passed it on.
std::optional<Ipv4> previous_hop(ByteView message) {
  const auto frame = rsvp::parse_frame(message);
  if (frame) {
    for (const rsvp::ObjectView& object : frame->objects) {
      if (object.class_num == rsvp::Class::hop) {
        return Reader(object.body).ipv4();
      }
    }
  }
  return std::nullopt;
}

/// RFC 3473 section 4.3, RFC 2205 section 3.1.9: these have no RSVP_HOP, and may have the address of any node that the
/// LSP passes. A Notify is taken only by a node that asks for them.
bool may_come_from_afar(const IpPacket& packet, const RsvpConfig& config) {
  if (packet.payload.size() < rsvp::header_size) {
    return false;
  }
  const rsvp::MessageType type = rsvp::type_in(packet.payload);
  return (type == rsvp::MessageType::notify && config.notify) ||
         (type == rsvp::MessageType::resv_conf && packet.router_alert);
}

}  // namespace

RsvpSockets::RsvpSockets(Loop& loop, const NodeFile& file, Receiver receiver)
    : file_(file), receiver_(std::move(receiver)) {
  if (file.transport == RsvpTransport::udp) {
    udp_.emplace(loop, file.node, file.rsvp_port,
                 [this](auto* link, const auto& received) { receive_udp(link, received); });
    return;
  }
  raw_.emplace(loop, DatagramSocket::raw(rsvp_protocol), [this](const auto& received) { receive_ip(received); });
  whole_packets_.emplace(loop, DatagramSocket::raw(IPPROTO_RAW), [](const auto&) {});
  devices_.emplace(loop, file.node);
}

void RsvpSockets::open(const NodeConfig& next) {
  if (udp_) {
    udp_->open(next);
  }
}

void RsvpSockets::links_changed() {
  if (udp_) {
    udp_->close_unused();
  } else {
    devices_->refresh();
  }
}

void RsvpSockets::receive_udp(const LinkConfig* link, const DatagramSocket::Received& received) {
  if (link == nullptr) {
    refuse(received.source);
    return;
  }
  if (tap_) {
    tap_(build_udp(received.source, link->local_address, {received.source_port, file_.rsvp_port, received.bytes}));
  }
  receiver_(link->id, received.bytes, {received.source, link->local_address});
}

const LinkConfig* RsvpSockets::any_link_on(unsigned device) const {
  const auto& links = file_.node.links;
  const auto link = std::ranges::find(links, device, [&](const LinkConfig& it) { return devices_->device_of(it.id); });
  return link == links.end() ? nullptr : &*link;
}

const LinkConfig* RsvpSockets::link_of(const IpPacket& packet, unsigned device) const {
  const auto& links = file_.node.links;
  const auto link_from = [&](Ipv4 address) {
    return std::ranges::find_if(links, [&](const LinkConfig& link) {
      return devices_->device_of(link.id) == device && link.leads_to(address);
    });
  };
  auto link = link_from(packet.source);
  if (link == links.end() && may_come_from_afar(packet, file_.node.rsvp)) {
    return any_link_on(device);
  }
  if (const auto hop = link == links.end() && packet.router_alert ? previous_hop(packet.payload) : std::nullopt) {
    link = link_from(*hop);
  }
  return link == links.end() ? nullptr : &*link;
}

void RsvpSockets::receive_ip(const DatagramSocket::Received& received) {
  const auto packet = parse_ip(received.bytes);
  if (!packet) {
    return;
  }
  const LinkConfig* link = link_of(*packet, received.device);
  if (link == nullptr && on_stranger_ && rsvp::parse_frame(packet->payload)) {
    on_stranger_(received.device, previous_hop(packet->payload).value_or(packet->source));
    link = link_of(*packet, received.device);
  }
  if (link == nullptr && expects_repairs_()) {
    link = any_link_on(received.device);
  }
  if (link == nullptr) {
    refuse(packet->source);
    return;
  }
  if (tap_) {
    tap_(received.bytes);
  }
  receiver_(link->id, packet->payload, {packet->source, packet->destination});
}

void RsvpSockets::refuse(Ipv4 source) {
  ++strangers_;
  log_.warn("rsvp.stranger",
            fmt::format("refused a packet from {}, which is not a neighbour there", to_string(source)));
}

void RsvpSockets::send(std::vector<rsvp::Datagram> datagrams) {
  constexpr std::size_t header_with_alert = 24;
  for (rsvp::Datagram& datagram : datagrams) {
    const LinkConfig& link = file_.node.link(datagram.link);
    if (devices_ && devices_->device_of(link.id) == 0) {
      // It would follow the default route.
      continue;
    }
    // RFC 2205 section 3.1.1.
    const std::uint8_t ttl = rsvp::send_ttl_in(datagram.bytes);
    if (udp_) {
      udp_->queue(link.id, std::move(datagram.bytes), ttl);
    } else if (datagram.end_to_end && datagram.bytes.size() + header_with_alert <= link.mtu) {
      // The kernel sends this to the neighbour whatever its header says, but will not fragment it.
      const auto [source, destination] = *datagram.end_to_end;
      whole_packets_->queue(link.remote_address, 0,
                            build_ip({source, destination, rsvp_protocol, ttl, datagram.alert, false, datagram.bytes}),
                            {});
    } else {
      raw_->queue(link.remote_address, 0, std::move(datagram.bytes), {link.local_address, datagram.alert, ttl});
    }
  }
  if (const int error = udp_ ? udp_->flush() : std::max(whole_packets_->flush(), raw_->flush()); error != 0) {
    log_.warn("rsvp.unsent", fmt::format("a packet could not be sent: {}", std::strerror(error)));
  }
}

}  // namespace gmpls
