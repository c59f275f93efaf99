#include "lib/base/ip_packet.h"

#include <utility>

namespace gmpls {
namespace {

constexpr std::size_t ip_header_size = 20;
constexpr std::size_t udp_header_size = 8;
/// RFC 2113.
constexpr std::uint8_t router_alert_option = 148;

bool has_router_alert(Reader options) {
  while (options.remaining() > 0) {
    const std::uint8_t type = options.u8();
    if (type == router_alert_option || type == 0) {
      return type != 0;
    }
    if (type != 1) {
      options.take(options.u8() - 2U);
    }
  }
  return false;
}

}  // namespace

std::optional<IpPacket> parse_ip(ByteView bytes) {
  Reader reader(bytes);
  IpPacket packet;
  const std::uint8_t version_and_length = reader.u8();
  const std::size_t header_size = std::size_t{version_and_length & 15U} * 4;
  reader.take(1);
  const std::size_t total_size = reader.u16();
  reader.take(2);
  packet.fragment = (reader.u16() & 0x3fffU) != 0;
  packet.ttl = reader.u8();
  packet.protocol = reader.u8();
  reader.take(2);
  packet.source = reader.ipv4();
  packet.destination = reader.ipv4();
  reader.require(version_and_length >> 4U == 4 && header_size >= ip_header_size && total_size >= header_size);
  packet.router_alert = has_router_alert(Reader(reader.take(header_size - ip_header_size)));
  packet.payload = reader.take(total_size - header_size);
  return reader.failed() ? std::nullopt : std::optional(packet);
}

std::optional<UdpDatagram> parse_udp(ByteView bytes) {
  Reader reader(bytes);
  UdpDatagram datagram{reader.u16(), reader.u16()};
  const std::size_t size = reader.u16();
  reader.take(2);
  datagram.payload = reader.take(size - udp_header_size);
  return reader.failed() ? std::nullopt : std::optional(datagram);
}

Bytes build_ip(const IpPacket& packet) {
  const std::size_t header_size = ip_header_size + (packet.router_alert ? 4 : 0);
  Writer writer;
  writer.u8(static_cast<std::uint8_t>(0x40 + header_size / 4));
  writer.u8(0);
  writer.u16(static_cast<std::uint16_t>(header_size + packet.payload.size()));
  writer.u32(0);
  writer.u8(packet.ttl);
  writer.u8(packet.protocol);
  writer.u16(0);
  writer.ipv4(packet.source);
  writer.ipv4(packet.destination);
  if (packet.router_alert) {
    writer.u8(router_alert_option);
    writer.u8(4);
    writer.u16(0);
  }
  writer.patch_u16(10, internet_checksum(writer.view()));
  writer.bytes(packet.payload);
  return std::move(writer).finish();
}

Bytes build_udp(Ipv4 source, Ipv4 destination, const UdpDatagram& datagram) {
  const auto size = static_cast<std::uint16_t>(udp_header_size + datagram.payload.size());
  Writer writer;
  writer.ipv4(source);
  writer.ipv4(destination);
  writer.u16(udp_protocol);
  writer.u16(size);
  const std::size_t pseudo_header_size = writer.size();
  writer.u16(datagram.source_port);
  writer.u16(datagram.destination_port);
  writer.u16(size);
  writer.u16(0);
  writer.bytes(datagram.payload);
  const std::uint16_t checksum = internet_checksum(writer.view());
  writer.patch_u16(pseudo_header_size + 6, checksum == 0 ? 0xffff : checksum);
  return build_ip({source, destination, udp_protocol, 255, false, false, writer.view().subspan(pseudo_header_size)});
}

}  // namespace gmpls
