#include "daemon/ctl/decode/capture_file.h"

#include <array>
#include <map>
#include <memory>

#include <arpa/inet.h>
#include <fmt/core.h>
#include <pcap/pcap.h>

#include "lib/base/ip_packet.h"
#include "lib/network/input_error.h"

namespace gmpls::ctl {
namespace {

constexpr std::uint16_t ipv4_type = 0x0800;
constexpr std::uint16_t ipv6_type = 0x86dd;
constexpr std::uint16_t mpls_type = 0x8847;

/// Nothing for a link type that is not known here.
std::optional<ByteView> network_layer(int link_type, ByteView frame) {
  Reader reader(frame);
  std::uint16_t type = ipv4_type;
  if (link_type == DLT_EN10MB || link_type == DLT_LINUX_SLL || link_type == DLT_C_HDLC) {
    reader.take(link_type == DLT_EN10MB ? 12 : link_type == DLT_LINUX_SLL ? 14 : 2);
    for (type = reader.u16(); type == 0x8100 || type == 0x88a8; type = reader.u16()) {
      reader.take(2);
    }
  } else if (link_type == DLT_LINUX_SLL2) {
    type = reader.u16();
    reader.take(18);
  } else if (link_type == DLT_NULL || link_type == DLT_LOOP || link_type == DLT_PPP || link_type == DLT_PPP_SERIAL) {
    reader.take(4);
  } else if (link_type != DLT_RAW && link_type != DLT_IPV4 && link_type != DLT_IPV6) {
    return std::nullopt;
  }
  while (type == mpls_type && !reader.failed() && (reader.u32() & 0x100U) == 0) {
  }
  return type == ipv4_type || type == ipv6_type || type == mpls_type ? reader.take_rest() : ByteView();
}

bool take_rsvp(CapturedRsvp& packet, std::uint8_t protocol, ByteView payload) {
  const auto udp = protocol == udp_protocol ? parse_udp(payload) : std::nullopt;
  const bool in_udp =
      udp && (udp->destination_port == 3455 || udp->destination_port == 1698 || udp->destination_port == 1699);
  const ByteView message = in_udp ? udp->payload : payload;
  if (in_udp || protocol == rsvp_protocol) {
    packet.bytes.assign(message.begin(), message.end());
  }
  return in_udp || protocol == rsvp_protocol;
}

bool take_ipv6(CapturedRsvp& packet, ByteView bytes) {
  Reader reader(bytes);
  reader.take(4);
  const std::size_t size = reader.u16();
  std::uint8_t protocol = reader.u8();
  reader.take(1);
  for (std::string* text : {&packet.source, &packet.destination}) {
    std::array<char, INET6_ADDRSTRLEN> buffer{};
    const ByteView address = reader.take(16);
    *text = address.empty() ? "" : inet_ntop(AF_INET6, address.data(), buffer.data(), buffer.size());
  }
  Reader payload(reader.take(std::min(size, reader.remaining())));
  // Router Alert is in the hop-by-hop header.
  if (protocol == 0) {
    protocol = payload.u8();
    payload.take(6 + std::size_t{8} * payload.u8());
  }
  return !reader.failed() && take_rsvp(packet, protocol, payload.take_rest());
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

bool take_ipv4(CapturedRsvp& packet, ByteView bytes, Fragments& fragments) {
  const auto ip = parse_ip(bytes);
  if (!ip) {
    // A packet that the capture cut short is shown, with the error that it draws.
    return bytes.size() > 20 && bytes[0] >> 4U == 4 && bytes[9] == rsvp_protocol &&
           take_rsvp(packet, rsvp_protocol, bytes.subspan(std::min(bytes.size(), std::size_t{4} * (bytes[0] & 15U))));
  }
  packet.source = to_string(ip->source);
  packet.destination = to_string(ip->destination);
  if (!ip->fragment) {
    return take_rsvp(packet, ip->protocol, ip->payload);
  }
  const auto whole = fragments.add(*ip, bytes);
  return whole && take_rsvp(packet, ip->protocol, *whole);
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
    const auto bytes = network_layer(pcap_datalink(file.get()), {data, header->caplen});
    if (!bytes) {
      throw InputError(fmt::format("{} has the link type {}, which cannot be read", path,
                                   pcap_datalink_val_to_description_or_dlt(pcap_datalink(file.get()))));
    }
    CapturedRsvp packet{frame, static_cast<double>(header->ts.tv_sec) + static_cast<double>(header->ts.tv_usec) / 1e6};
    if (!bytes->empty() &&
        (bytes->front() >> 4U == 6 ? take_ipv6(packet, *bytes) : take_ipv4(packet, *bytes, fragments))) {
      capture.packets.push_back(std::move(packet));
    }
  }
  capture.damage = result == PCAP_ERROR ? fmt::format("{} is damaged: {}", path, pcap_geterr(file.get())) : "";
  return capture;
}

}  // namespace gmpls::ctl
