#include "daemon/ctl/decode/capture_file.h"

#include <array>
#include <map>
#include <memory>

#include <fmt/core.h>
#include <pcap/pcap.h>

#include "daemon/ctl/decode/other_objects.h"
#include "lib/base/ip_packet.h"
#include "lib/network/input_error.h"

namespace gmpls::ctl {
namespace {

/// What a header says comes after it.
enum class Layer : std::uint8_t { unknown, ethernet, ppp, mpls, ip, gre, udp, rsvp };

struct Payload {
  Layer layer = Layer::unknown;
  ByteView bytes;
};

/// Follows an Ethernet type and any VLAN tags.
Payload after_type(std::uint16_t type, Reader reader) {
  while (type == 0x8100 || type == 0x88a8 || type == 0x9100) {
    reader.take(2);
    type = reader.u16();
  }
  switch (type) {
    case 0x0800:
    case 0x86dd:
      return {Layer::ip, reader.take_rest()};
    case 0x8847:
    case 0x8848:
      return {Layer::mpls, reader.take_rest()};
    case 0x8864:
      // A PPPoE session.
      reader.take(6);
      return {Layer::ppp, reader.take_rest()};
    case 0x6558:
      return {Layer::ethernet, reader.take_rest()};
    default:
      return {};
  }
}

Payload after_type_at(std::size_t offset, ByteView frame) {
  Reader reader(frame);
  reader.take(offset);
  const std::uint16_t type = reader.u16();
  return after_type(type, reader);
}

/// RFC 1661 sections 6.5 and 6.6: the address and control bytes may be left out, and the protocol cut to one byte.
Payload inside_ppp(ByteView frame) {
  // Cisco's HDLC is recorded under the same link types, and has an address that PPP has not.
  if (!frame.empty() && (frame[0] == 0x0f || frame[0] == 0x8f)) {
    return after_type_at(2, frame);
  }
  Reader reader(frame);
  reader.take(frame.size() >= 2 && frame[0] == 0xff && frame[1] == 0x03 ? 2 : 0);
  unsigned protocol = reader.u8();
  if (protocol % 2 == 0) {
    protocol = protocol << 8U | reader.u8();
  }
  const bool ip = protocol == 0x21 || protocol == 0x57;
  const bool mpls = protocol == 0x281 || protocol == 0x283;
  return {ip ? Layer::ip : mpls ? Layer::mpls : Layer::unknown, reader.take_rest()};
}

/// Nothing names what a label stack carries, so it is told by its first four bits (RFC 4385 section 2).
Payload inside_mpls(ByteView packet) {
  Reader reader(packet);
  while (!reader.failed() && (reader.u32() & 0x100U) == 0) {
  }
  const ByteView rest = reader.take_rest();
  if (rest.size() < 4) {
    return {};
  }
  switch (rest[0] >> 4U) {
    case 0:
      // A pseudowire's control word.
      return {Layer::ethernet, rest.subspan(4)};
    case 1:
      // An associated channel, whose types for IP are those of PPP.
      return {Layer::ppp, rest.subspan(2)};
    default:
      return {Layer::ip, rest};
  }
}

Payload inside_gre(ByteView packet) {
  Reader reader(packet);
  const std::uint16_t flags = reader.u16();
  const std::uint16_t type = reader.u16();
  // A word each for a checksum, a key and a sequence number.
  reader.take(std::size_t{4} * std::popcount(flags & 0xb000U));
  return after_type(type, reader);
}

Payload inside_udp(ByteView bytes) {
  const auto udp = parse_udp(bytes);
  switch (udp ? udp->destination_port : 0) {
    case 1698:
    case 1699:
    case 3455:
      return {Layer::rsvp, udp->payload};
    case 6635:
      return {Layer::mpls, udp->payload};
    default:
      return {};
  }
}

Payload of_protocol(std::uint8_t protocol, ByteView bytes) {
  switch (protocol) {
    case rsvp_protocol:
      return {Layer::rsvp, bytes};
    case udp_protocol:
      return {Layer::udp, bytes};
    case 4:
    case 41:
      return {Layer::ip, bytes};
    case 47:
      return {Layer::gre, bytes};
    case 137:
      return {Layer::mpls, bytes};
    default:
      return {};
  }
}

/// Nothing for a link type that is not known here.
std::optional<Payload> inside_frame(int link_type, ByteView frame) {
  Reader reader(frame);
  switch (link_type) {
    case DLT_EN10MB:
      return Payload{Layer::ethernet, frame};
    case DLT_LINUX_SLL:
      return after_type_at(14, frame);
    case DLT_C_HDLC:
      return after_type_at(2, frame);
    case DLT_LINUX_SLL2: {
      const std::uint16_t type = reader.u16();
      reader.take(18);
      return after_type(type, reader);
    }
    case DLT_PPP:
    case DLT_PPP_SERIAL:
      return Payload{Layer::ppp, frame};
    case DLT_PPP_ETHER:
      return after_type(0x8864, reader);
    case DLT_NULL:
    case DLT_LOOP:
      reader.take(4);
      return Payload{Layer::ip, reader.take_rest()};
    case DLT_MPLS:
      return Payload{Layer::mpls, frame};
    case DLT_RAW:
    case DLT_IPV4:
    case DLT_IPV6:
      return Payload{Layer::ip, frame};
    default:
      return std::nullopt;
  }
}

Payload inside_ipv6(CapturedRsvp& packet, ByteView bytes) {
  Reader reader(bytes);
  reader.take(4);
  const std::size_t size = reader.u16();
  std::uint8_t protocol = reader.u8();
  reader.take(1);
  packet.source = read_ipv6(reader);
  packet.destination = read_ipv6(reader);
  Reader payload(reader.take(std::min(size, reader.remaining())));
  // Router Alert is in the hop-by-hop header.
  if (protocol == 0) {
    protocol = payload.u8();
    payload.take(6 + std::size_t{8} * payload.u8());
  }
  return reader.failed() ? Payload() : of_protocol(protocol, payload.take_rest());
}

class Fragments {
 public:
  /// The whole payload, once all of it has come.
  std::optional<Bytes> add(const IpPacket& packet, ByteView header) {
    Reader reader(header.subspan(4));
    const std::tuple key(packet.source, packet.destination, packet.protocol, reader.u16());
    const std::uint16_t place = reader.u16();
    auto& parts = waiting_[key];
    parts[std::size_t{8} * (place & 0x1fffU)] = {Bytes(packet.payload.begin(), packet.payload.end()),
                                                 (place & 0x2000U) != 0};
    Bytes whole;
    for (auto part = parts.begin(); part != parts.end() && part->first == whole.size(); ++part) {
      whole.insert(whole.end(), part->second.first.begin(), part->second.first.end());
      if (!part->second.second) {
        waiting_.erase(key);
        return whole;
      }
    }
    return std::nullopt;
  }

 private:
  /// By offset: the bytes, and whether more follow.
  std::map<std::tuple<Ipv4, Ipv4, std::uint8_t, std::uint16_t>, std::map<std::size_t, std::pair<Bytes, bool>>> waiting_;
};

/// A packet that is joined from fragments is kept in `packet.bytes`, where the payload then points.
Payload inside_ipv4(CapturedRsvp& packet, ByteView bytes, Fragments& fragments) {
  const auto ip = parse_ip(bytes);
  if (!ip) {
    // A packet that the capture cut short is shown, with the error that it draws.
    const bool cut = bytes.size() > 20 && bytes[0] >> 4U == 4 && bytes[9] == rsvp_protocol;
    return cut ? Payload{Layer::rsvp, bytes.subspan(std::min(bytes.size(), std::size_t{4} * (bytes[0] & 15U)))}
               : Payload();
  }
  packet.source = to_string(ip->source);
  packet.destination = to_string(ip->destination);
  if (!ip->fragment) {
    return of_protocol(ip->protocol, ip->payload);
  }
  auto whole = fragments.add(*ip, bytes);
  if (!whole) {
    return {};
  }
  packet.bytes = std::move(*whole);
  return of_protocol(ip->protocol, packet.bytes);
}

/// Takes off one header after another. The innermost IP header gives the addresses.
bool take_rsvp(CapturedRsvp& packet, Payload payload, Fragments& fragments) {
  while (true) {
    const ByteView bytes = payload.bytes;
    switch (payload.layer) {
      case Layer::unknown:
        return false;
      case Layer::rsvp:
        packet.bytes = Bytes(bytes.begin(), bytes.end());
        return true;
      case Layer::ethernet:
        payload = after_type_at(12, bytes);
        break;
      case Layer::ppp:
        payload = inside_ppp(bytes);
        break;
      case Layer::mpls:
        payload = inside_mpls(bytes);
        break;
      case Layer::gre:
        payload = inside_gre(bytes);
        break;
      case Layer::udp:
        payload = inside_udp(bytes);
        break;
      case Layer::ip:
        payload =
            !bytes.empty() && bytes[0] >> 4U == 6 ? inside_ipv6(packet, bytes) : inside_ipv4(packet, bytes, fragments);
        break;
    }
  }
}

}  // namespace

CaptureFile read_capture(const std::string& path) {
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  const std::unique_ptr<pcap_t, void (*)(pcap_t*)> file(pcap_open_offline(path.c_str(), error.data()), pcap_close);
  if (!file) {
    throw InputError(fmt::format("cannot read {} as pcap or pcapng: {}", path, error.data()));
  }
  CaptureFile capture;
  Fragments fragments;
  pcap_pkthdr* header = nullptr;
  const u_char* data = nullptr;
  int result = 0;
  for (std::size_t frame = 1; (result = pcap_next_ex(file.get(), &header, &data)) == 1; ++frame) {
    const auto payload = inside_frame(pcap_datalink(file.get()), {data, header->caplen});
    if (!payload) {
      throw InputError(fmt::format("{} has the link type {}, which cannot be read", path,
                                   pcap_datalink_val_to_description_or_dlt(pcap_datalink(file.get()))));
    }
    CapturedRsvp packet{frame, static_cast<double>(header->ts.tv_sec) + static_cast<double>(header->ts.tv_usec) / 1e6};
    if (take_rsvp(packet, *payload, fragments)) {
      capture.packets.push_back(std::move(packet));
    }
  }
  capture.damage = result == PCAP_ERROR ? fmt::format("{} is damaged: {}", path, pcap_geterr(file.get())) : "";
  return capture;
}

}  // namespace gmpls::ctl
