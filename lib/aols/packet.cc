#include "lib/aols/packet.h"

#include <array>

#include "lib/labels/wavelength.h"

namespace gmpls::aols {
namespace {

constexpr std::uint32_t bottom_of_stack = 0x100;
constexpr std::uint16_t channel_header = 0x1000;
constexpr std::uint8_t each_hop_flag = 1;
constexpr std::uint8_t message_flag = 2;

}  // namespace

Bytes encode(const Packet& packet) {
  Writer writer;
  if (packet.stack.empty()) {
    writer.u32(raw(explicit_null) << 12U | bottom_of_stack | packet.ttl);
  }
  for (const Label& label : packet.stack) {
    if (is_wavelength(label)) {
      writer.u32(raw(light_label) << 12U | bottom_of_stack | packet.ttl);
      writer.u32(raw(label));
      break;
    }
    writer.u32(raw(label) << 12U | (&label == &packet.stack.back() ? bottom_of_stack : 0) | packet.ttl);
  }
  writer.bytes(packet.payload);
  return std::move(writer).finish();
}

std::optional<Packet> decode_packet(ByteView bytes) {
  Reader reader(bytes);
  Packet packet;
  for (std::uint32_t word = 0; (word & bottom_of_stack) == 0;) {
    word = reader.u32();
    if (reader.failed()) {
      return std::nullopt;
    }
    packet.ttl = packet.stack.empty() ? static_cast<std::uint8_t>(word) : packet.ttl;
    packet.stack.push_back(Label{word >> 12U});
  }
  if (packet.stack.size() == 1 && packet.stack.front() == explicit_null) {
    packet.stack.clear();
  }
  if (packet.stack.size() == 1 && packet.stack.front() == light_label) {
    packet.stack.front() = Label{reader.u32()};
    if (!is_wavelength(packet.stack)) {
      return std::nullopt;
    }
  }
  packet.payload = reader.take_rest();
  return packet;
}

std::string_view to_string(Fate fate) {
  constexpr auto names =
      std::to_array<std::string_view>({"forwarded", "delivered", "malformed", "unknown label", "stack too deep",
                                       "labels left over", "TTL expired", "link down", "not from a neighbour"});
  return names.at(raw(fate));
}

std::optional<Channel> channel_of(ByteView payload) {
  Reader reader(payload);
  return payload.size() >= 4 && reader.u16() == channel_header ? std::optional(Channel{reader.u16()}) : std::nullopt;
}

Bytes channel_payload(Channel channel, const Probe* probe) {
  Writer writer;
  writer.u16(channel_header);
  writer.u16(raw(channel));
  if (probe != nullptr) {
    writer.u64(probe->id);
    writer.u8(static_cast<std::uint8_t>((probe->reply_from_each_hop ? each_hop_flag : 0) |
                                        (probe->message.empty() ? 0 : message_flag)));
    writer.u8(raw(probe->fate));
    writer.u8(probe->position);
    if (!probe->message.empty()) {
      writer.u16(static_cast<std::uint16_t>(probe->message.size()));
      writer.bytes(probe->message);
    }
    for (const ProbeHop& hop : probe->hops) {
      writer.u16(static_cast<std::uint16_t>(hop.node.size()));
      writer.bytes(as_bytes(hop.node));
      writer.u32(raw(hop.in_link));
      writer.u16(static_cast<std::uint16_t>(hop.stack.size()));
      for (const Label label : hop.stack) {
        writer.u32(raw(label));
      }
    }
  }
  return std::move(writer).finish();
}

std::optional<Probe> decode_probe(ByteView payload) {
  Reader reader(payload);
  reader.take(channel_header_size);
  Probe probe{.id = reader.u64()};
  const std::uint8_t flags = reader.u8();
  probe.reply_from_each_hop = (flags & each_hop_flag) != 0;
  probe.fate = Fate{reader.u8()};
  probe.position = reader.u8();
  if ((flags & message_flag) != 0) {
    const ByteView message = reader.take(reader.u16());
    probe.message.assign(message.begin(), message.end());
  }
  while (reader.remaining() > 0) {
    ProbeHop& hop = probe.hops.emplace_back(std::string(as_text(reader.take(reader.u16()))));
    hop.in_link = PortId{reader.u32()};
    for (std::size_t left = reader.u16(); left > 0 && !reader.failed(); --left) {
      hop.stack.push_back(Label{reader.u32()});
    }
  }
  reader.require(probe.fate <= Fate::stranger && probe.position < probe.hops.size() && probe.hops.size() <= 256);
  return reader.failed() ? std::nullopt : std::optional(std::move(probe));
}

}  // namespace gmpls::aols
