#include "lib/oam/echo.h"

#include <array>

#include <fmt/core.h>

#include "lib/base/ip_packet.h"

namespace gmpls::oam {
namespace {

constexpr std::uint32_t bottom_bit = 0x100;
constexpr std::uint16_t only_if_expired_flag = 2;
constexpr std::uint8_t numbered = 1;
constexpr std::uint8_t unnumbered = 2;
constexpr std::uint8_t rsvp_te_label = 4;
constexpr std::uint8_t copy_pad = 2;
constexpr std::uint16_t label_stack_sub_tlv = 2;

struct TlvType {
  static constexpr std::uint16_t fec_stack = 1;
  static constexpr std::uint16_t old_mapping = 2;
  static constexpr std::uint16_t pad = 3;
  static constexpr std::uint16_t vendor = 5;
  static constexpr std::uint16_t arrival = 7;
  static constexpr std::uint16_t errored = 9;
  static constexpr std::uint16_t mapping = 20;
  /// A receiver ignores an unknown TLV of this type or higher.
  static constexpr std::uint16_t first_optional = 32768;
  static constexpr std::uint16_t extension = 64512;
};

struct FecType {
  static constexpr std::uint16_t ldp = 1;
  static constexpr std::uint16_t rsvp = 3;
  static constexpr std::uint16_t generic = 14;
  static constexpr std::uint16_t nil = 16;
};

/// `last_byte` is a TTL, or the protocol that gave out the label.
void put_labels(Writer& out, const LabelStack& stack, std::uint8_t last_byte) {
  for (const Label& label : stack) {
    out.u32(raw(label) << 12U | (&label == &stack.back() ? bottom_bit : 0) | last_byte);
  }
}

LabelStack labels_in(Reader& in) {
  LabelStack stack;
  while (in.remaining() > 0) {
    stack.push_back(Label{in.u32() >> 12U});
  }
  return stack;
}

template <typename Fill>
void put_tlv(Writer& out, std::uint16_t type, Fill fill) {
  out.u16(type);
  out.u16(0);
  const std::size_t start = out.size();
  fill();
  out.patch_u16(start - 2, static_cast<std::uint16_t>(out.size() - start));
  out.zeros(-out.size() % 4);
}

/// Calls `read` for each TLV. If it finds a value malformed, `in` fails too.
template <typename Read>
void for_each_tlv(Reader& in, Read read) {
  while (in.remaining() > 0) {
    const std::uint16_t type = in.u16();
    Reader value(in.take(in.u16()));
    in.take(std::min(-value.remaining() % 4, in.remaining()));
    if (!in.failed()) {
      read(type, value);
    }
    in.require(!value.failed());
  }
}

void put_fec(Writer& out, const Echo& echo) {
  const PingTarget& target = echo.target;
  put_tlv(out, echo.fec == Echo::Fec::session ? FecType::rsvp : FecType::generic, [&] {
    out.ipv4(target.endpoint);
    if (echo.fec == Echo::Fec::session) {
      out.u32(target.tunnel_id);
      out.u32(target.extended_tunnel_id);
      out.ipv4(target.sender);
      out.u32(target.lsp_id);
    } else {
      out.u8(32);
    }
  });
}

void read_fec(std::uint16_t type, Reader& in, Echo& echo) {
  if (echo.fec != Echo::Fec::missing) {
    return;
  }
  if (type == FecType::rsvp) {
    echo.fec = Echo::Fec::session;
    echo.target.endpoint = in.ipv4();
    echo.target.tunnel_id = static_cast<std::uint16_t>(in.u32());
    echo.target.extended_tunnel_id = in.u32();
    echo.target.sender = in.ipv4();
    echo.target.lsp_id = static_cast<std::uint16_t>(in.u32());
  } else if (type == FecType::ldp || type == FecType::generic) {
    echo.fec = Echo::Fec::address;
    echo.target.endpoint = in.ipv4();
  } else {
    echo.fec = type == FecType::nil ? Echo::Fec::nil : Echo::Fec::other;
  }
}

void put_mapping(Writer& out, const Downstream& next) {
  out.u16(next.mtu);
  out.u8(next.interface ? numbered : unnumbered);
  out.u8(0);
  out.ipv4(next.address);
  out.ipv4(next.interface.value_or(Ipv4{}));
  out.u16(0);
  if (next.deprecated || next.labels.empty()) {
    out.u16(0);
    put_labels(out, next.labels, rsvp_te_label);
    return;
  }
  out.u16(static_cast<std::uint16_t>(4 + 4 * next.labels.size()));
  put_tlv(out, label_stack_sub_tlv, [&] { put_labels(out, next.labels, rsvp_te_label); });
}

/// Of several, which stand for paths of equal cost, the first is kept.
void read_mapping(bool deprecated, Reader& in, Echo& echo) {
  Downstream next{.mtu = in.u16(), .deprecated = deprecated};
  const std::uint8_t address_type = in.u8();
  if (echo.downstream || (address_type != numbered && address_type != unnumbered)) {
    return;
  }
  in.take(1);
  next.address = in.ipv4();
  if (const Ipv4 interface = in.ipv4(); address_type == numbered) {
    next.interface = interface;
  }
  const ReturnCode code{in.u8()};
  in.take(1);
  const std::uint16_t size = in.u16();
  if (deprecated) {
    in.take(size);
    next.labels = labels_in(in);
  } else {
    echo.code = echo.code == ReturnCode::see_mapping ? code : echo.code;
    for_each_tlv(in, [&](std::uint16_t type, Reader& value) {
      if (type == label_stack_sub_tlv) {
        next.labels = labels_in(value);
      }
    });
  }
  echo.downstream = std::move(next);
}

void put_name(Writer& out, std::string_view name) {
  name = name.substr(0, UINT8_MAX);
  out.u8(static_cast<std::uint8_t>(name.size()));
  out.bytes(as_bytes(name));
}

std::string name_in(Reader& in) { return std::string(as_text(in.take(in.u8()))); }

void read_tlv(std::uint16_t type, Reader& in, Echo& echo, std::uint32_t enterprise) {
  if (type == TlvType::fec_stack) {
    for_each_tlv(in, [&](std::uint16_t kind, Reader& value) { read_fec(kind, value, echo); });
  } else if (type == TlvType::mapping || type == TlvType::old_mapping) {
    read_mapping(type == TlvType::old_mapping, in, echo);
  } else if (type == TlvType::arrival) {
    if (const auto address_type = in.u32() >> 24U; address_type == numbered || address_type == unnumbered) {
      in.take(4);
      echo.arrival = {in.ipv4(), labels_in(in)};
    }
  } else if (type == TlvType::pad) {
    if (const ByteView pad = in.take_rest(); !pad.empty() && pad.front() == copy_pad) {
      echo.pad.assign(pad.begin(), pad.end());
    }
  } else if (type == TlvType::extension) {
    if (in.u32() == enterprise) {
      echo.extension = {in.u8() != 0, name_in(in), name_in(in)};
    }
  } else if (type == TlvType::errored && echo.is_reply) {
    const ByteView tlvs = in.take_rest();
    echo.errored.assign(tlvs.begin(), tlvs.end());
  } else if (type != TlvType::vendor && type < TlvType::first_optional) {
    Writer whole;
    put_tlv(whole, type, [&] { whole.bytes(in.take_rest()); });
    echo.errored.insert(echo.errored.end(), whole.view().begin(), whole.view().end());
  }
}

}  // namespace

Bytes encode(const Labelled& packet) {
  Writer out;
  put_labels(out, packet.stack, packet.ttl);
  out.bytes(packet.payload);
  return std::move(out).finish();
}

std::optional<Labelled> decode_labelled(ByteView bytes) {
  Reader in(bytes);
  Labelled packet;
  for (std::uint32_t word = 0; (word & bottom_bit) == 0;) {
    word = in.u32();
    if (in.failed()) {
      return std::nullopt;
    }
    packet.ttl = packet.stack.empty() ? static_cast<std::uint8_t>(word) : packet.ttl;
    packet.stack.push_back(Label{word >> 12U});
  }
  const ByteView payload = in.take_rest();
  packet.payload.assign(payload.begin(), payload.end());
  return packet;
}

std::string to_string(ReturnCode code) {
  constexpr auto texts = std::to_array<std::string_view>(
      {"no return code", "the request is malformed", "a TLV was not understood", "it is the egress",
       "it has no mapping for the LSP", "the packet is not as the hop before has described it",
       "its upstream interface is not known", "return code 7", "label switched", "it cannot forward the label",
       "the LSP has another label there", "it has no entry for the label", "the protocol does not run on the link",
       "the ping ended early"});
  return raw(code) < texts.size() ? std::string(texts.at(raw(code))) : fmt::format("return code {}", raw(code));
}

Bytes encode(const Echo& echo, std::uint32_t enterprise) {
  Writer out;
  out.u16(1);
  out.u16(echo.only_if_expired ? only_if_expired_flag : 0);
  out.u8(echo.is_reply ? 2 : 1);
  out.u8(raw(echo.mode));
  out.u8(raw(echo.code));
  out.u8(echo.subcode);
  out.u32(echo.handle);
  out.u32(echo.sequence);
  out.u64(echo.sent);
  out.u64(echo.received);
  if (echo.fec == Echo::Fec::session || echo.fec == Echo::Fec::address) {
    put_tlv(out, TlvType::fec_stack, [&] { put_fec(out, echo); });
  }
  if (const auto& next = echo.downstream) {
    put_tlv(out, next->deprecated ? TlvType::old_mapping : TlvType::mapping, [&] { put_mapping(out, *next); });
  }
  if (echo.arrival) {
    put_tlv(out, TlvType::arrival, [&] {
      out.u32(std::uint32_t{numbered} << 24U);
      out.ipv4(echo.arrival->interface);
      out.ipv4(echo.arrival->interface);
      put_labels(out, echo.arrival->stack, 1);
    });
  }
  if (!echo.errored.empty()) {
    put_tlv(out, TlvType::errored, [&] { out.bytes(echo.errored); });
  }
  if (echo.extension) {
    put_tlv(out, TlvType::extension, [&] {
      out.u32(enterprise);
      out.u8(echo.extension->in_passing ? 1 : 0);
      put_name(out, echo.extension->node);
      put_name(out, echo.extension->next_node);
      // Some routers assume that the length is a multiple of four bytes.
      out.zeros(-out.size() % 4);
    });
  }
  if (!echo.pad.empty()) {
    put_tlv(out, TlvType::pad, [&] { out.bytes(echo.pad); });
  }
  return std::move(out).finish();
}

std::optional<Echo> decode_echo(ByteView bytes, std::uint32_t enterprise) {
  Reader in(bytes);
  Echo echo;
  in.require(in.u16() == 1);
  echo.only_if_expired = (in.u16() & only_if_expired_flag) != 0;
  const std::uint8_t type = in.u8();
  echo.is_reply = type == 2;
  echo.mode = Echo::Mode{in.u8()};
  echo.code = ReturnCode{in.u8()};
  echo.subcode = in.u8();
  echo.handle = in.u32();
  echo.sequence = in.u32();
  echo.sent = in.u64();
  echo.received = in.u64();
  if (in.failed() || (type != 1 && type != 2)) {
    return std::nullopt;
  }
  for_each_tlv(in, [&](std::uint16_t kind, Reader& value) { read_tlv(kind, value, echo, enterprise); });
  echo.malformed = in.failed();
  return echo;
}

Bytes echo_packet(Ipv4 source, Ipv4 destination, std::uint16_t port, std::uint8_t ttl, bool router_alert,
                  ByteView echo) {
  const Bytes plain = build_udp(source, destination, {echo_port, port, echo});
  IpPacket packet = *parse_ip(plain);
  packet.ttl = ttl;
  packet.router_alert = router_alert;
  return build_ip(packet);
}

std::uint64_t ntp_time(Duration since_1970) {
  constexpr std::uint64_t seconds_from_1900 = 2'208'988'800;
  constexpr std::uint64_t billion = 1'000'000'000;
  const auto nanoseconds = static_cast<std::uint64_t>(std::chrono::nanoseconds(since_1970).count());
  return (nanoseconds / billion + seconds_from_1900) << 32U | (nanoseconds % billion << 32U) / billion;
}

}  // namespace gmpls::oam
