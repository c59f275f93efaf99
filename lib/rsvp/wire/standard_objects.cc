#include <utility>

#include "lib/rsvp/wire/object_codec.h"

namespace gmpls::rsvp {
namespace {

constexpr std::uint8_t ipv4_ctype = 1;
constexpr std::uint8_t intserv_ctype = 2;
constexpr std::uint8_t ipv4_interface_ctype = 3;
constexpr std::uint8_t lsp_tunnel_ctype = 7;
constexpr std::uint8_t generalized_label_ctype = 2;
constexpr std::uint8_t generalized_request_ctype = 4;
/// RFC 3471 section 9.1.1.
constexpr std::uint16_t interface_address_tlv = 1;
constexpr std::uint16_t interface_index_tlv = 3;

std::size_t padding(std::size_t size) { return (4 - size % 4) % 4; }

/// For an RSVP_HOP or an ERROR_SPEC.
template <typename Object>
std::uint8_t write_interface(Writer& writer, const Object& object) {
  if (object.tlvs) {
    writer.bytes(*object.tlvs);
  } else if (!object.interface) {
    return ipv4_ctype;
  } else if (object.interface->index == 0) {
    writer.u16(interface_address_tlv);
    writer.u16(8);
    writer.ipv4(object.interface->address);
  } else {
    writer.u16(interface_index_tlv);
    writer.u16(12);
    writer.ipv4(object.interface->address);
    writer.u32(object.interface->index);
  }
  return ipv4_interface_ctype;
}

template <typename Object>
bool read_interface(std::uint8_t ctype, Reader& reader, Object& object) {
  if (ctype != ipv4_interface_ctype) {
    return ctype == ipv4_ctype;
  }
  const ByteView all = reader.take_rest();
  Reader tlvs(all);
  while (tlvs.remaining() > 0) {
    const std::uint16_t type = tlvs.u16();
    const std::size_t size = tlvs.u16();
    Reader value(tlvs.take(size - 4));
    tlvs.take(padding(size));
    // An index says more than an address, which several links may share.
    if (type == interface_index_tlv || (type == interface_address_tlv && !object.interface)) {
      object.interface = Interface{value.ipv4(), type == interface_index_tlv ? value.u32() : 0};
      tlvs.require(value.consumed());
    }
  }
  reader.require(!tlvs.failed());
  if (!object.interface || all.size() != (object.interface->index == 0 ? 8 : 12)) {
    object.tlvs.emplace(Bytes(all.begin(), all.end()));
  }
  return true;
}

template <typename Value>
void read_from_wire(Reader& reader, Value& value) {
  auto parsed = Value::from_wire(reader.take_rest());
  reader.require(parsed.has_value());
  if (parsed) {
    value = std::move(*parsed);
  }
}

}  // namespace

std::uint8_t write_body(Writer& writer, const Session& session) {
  writer.ipv4(session.endpoint);
  writer.u16(session.call_id);
  writer.u16(session.tunnel_id);
  writer.u32(session.extended_tunnel_id);
  return lsp_tunnel_ctype;
}

bool read_body(std::uint8_t ctype, Reader& reader, Session& session) {
  session = {reader.ipv4(), reader.u16(), reader.u16(), reader.u32()};
  return ctype == lsp_tunnel_ctype;
}

std::uint8_t write_body(Writer& writer, const Sender& sender) {
  writer.ipv4(sender.address);
  writer.u32(sender.lsp_id);
  return lsp_tunnel_ctype;
}

bool read_body(std::uint8_t ctype, Reader& reader, Sender& sender) {
  sender = {reader.ipv4(), static_cast<std::uint16_t>(reader.u32())};
  return ctype == lsp_tunnel_ctype;
}

std::uint8_t write_body(Writer& writer, const RsvpHop& hop) {
  writer.ipv4(hop.address);
  writer.u32(hop.logical_interface);
  return write_interface(writer, hop);
}

bool read_body(std::uint8_t ctype, Reader& reader, RsvpHop& hop) {
  hop = {reader.ipv4(), reader.u32()};
  return read_interface(ctype, reader, hop);
}

std::uint8_t write_body(Writer& writer, const TimeValues& time) {
  writer.u32(time.refresh.count());
  return 1;
}

bool read_body(std::uint8_t ctype, Reader& reader, TimeValues& time) {
  time.refresh = std::chrono::milliseconds(reader.u32());
  reader.require(time.refresh.count() > 0);
  return ctype == 1;
}

std::uint8_t write_body(Writer& writer, const ErrorSpec& spec) {
  writer.ipv4(spec.node);
  writer.u8(spec.flags);
  writer.u8(spec.error.code);
  writer.u16(spec.error.value);
  return write_interface(writer, spec);
}

bool read_body(std::uint8_t ctype, Reader& reader, ErrorSpec& spec) {
  spec = {reader.ipv4(), reader.u8(), {reader.u8(), reader.u16()}};
  return read_interface(ctype, reader, spec);
}

std::uint8_t write_body(Writer& writer, Style style) {
  writer.u32(raw(style));
  return 1;
}

bool read_body(std::uint8_t ctype, Reader& reader, Style& style) {
  // RFC 2205 appendix A.7: all but the low five bits are reserved.
  style = Style{reader.u32() & 0x1fU};
  return ctype == 1;
}

std::uint8_t write_body(Writer& writer, const TrafficSpec& spec) {
  write(writer, spec);
  return intserv_ctype;
}

bool read_body(std::uint8_t ctype, Reader& reader, TrafficSpec& spec) {
  read(reader, spec);
  return ctype == intserv_ctype;
}

std::uint8_t write_body(Writer& writer, const Adspec& adspec) {
  writer.bytes(adspec.wire());
  return intserv_ctype;
}

bool read_body(std::uint8_t ctype, Reader& reader, Adspec& adspec) {
  read_from_wire(reader, adspec);
  return ctype == intserv_ctype;
}

std::uint8_t write_body(Writer& writer, const LabelObject& label) {
  writer.u32(raw(label.value));
  return label.generalized ? generalized_label_ctype : 1;
}

bool read_body(std::uint8_t ctype, Reader& reader, LabelObject& label) {
  label = {Label{reader.u32()}, ctype == generalized_label_ctype};
  return ctype == 1 || label.generalized;
}

std::uint8_t write_body(Writer& writer, const AdminStatus& status) {
  writer.u32(status.bits);
  return 1;
}

bool read_body(std::uint8_t ctype, Reader& reader, AdminStatus& status) {
  status = {reader.u32()};
  return ctype == 1;
}

std::uint8_t write_body(Writer& writer, const Recipient& recipient) {
  writer.ipv4(recipient.address);
  return ipv4_ctype;
}

bool read_body(std::uint8_t ctype, Reader& reader, Recipient& recipient) {
  recipient = {reader.ipv4()};
  return ctype == ipv4_ctype;
}

std::uint8_t write_body(Writer& writer, const LabelRequest& request) {
  writer.u8(request.generalized ? request.encoding : 0);
  writer.u8(request.generalized ? request.switching : 0);
  writer.u16(request.payload);
  return request.generalized ? generalized_request_ctype : 1;
}

bool read_body(std::uint8_t ctype, Reader& reader, LabelRequest& request) {
  request = {true, reader.u8(), reader.u8(), reader.u16()};
  if (ctype == 1) {
    request = {.payload = request.payload};
  }
  return ctype == 1 || ctype == generalized_request_ctype;
}

std::uint8_t write_body(Writer& writer, const RouteObject& route) {
  writer.bytes(route.wire());
  return 1;
}

bool read_body(std::uint8_t ctype, Reader& reader, RouteObject& route) {
  read_from_wire(reader, route);
  return ctype == 1;
}

std::uint8_t write_body(Writer& writer, const SessionAttribute& attribute) {
  if (attribute.affinities) {
    writer.u32(attribute.affinities->exclude_any);
    writer.u32(attribute.affinities->include_any);
    writer.u32(attribute.affinities->include_all);
  }
  const ByteView name = as_bytes(std::string_view(attribute.name).substr(0, SessionAttribute::max_name_size));
  writer.u8(attribute.setup_priority);
  writer.u8(attribute.holding_priority);
  writer.u8(attribute.flags);
  writer.u8(static_cast<std::uint8_t>(name.size()));
  writer.bytes(name);
  writer.zeros(padding(name.size()) + std::size_t{4} * attribute.spare_words);
  return attribute.affinities ? 1 : lsp_tunnel_ctype;
}

bool read_body(std::uint8_t ctype, Reader& reader, SessionAttribute& attribute) {
  if (ctype == 1) {
    attribute.affinities = Affinities{reader.u32(), reader.u32(), reader.u32()};
  }
  attribute.setup_priority = reader.u8();
  attribute.holding_priority = reader.u8();
  attribute.flags = reader.u8();
  attribute.name = as_text(reader.take(reader.u8()));
  attribute.spare_words = static_cast<std::uint16_t>(reader.take_rest().size() / 4);
  reader.require(attribute.setup_priority <= 7 && attribute.holding_priority <= 7);
  return ctype == 1 || ctype == lsp_tunnel_ctype;
}

std::uint8_t write_body(Writer& writer, const LabelSetPart& part) {
  writer.u8(raw(part.action));
  writer.u16(0);
  writer.u8(part.generalized ? generalized_label_ctype : 1);
  for (const Label label : part.labels) {
    writer.u32(raw(label));
  }
  return 1;
}

bool read_body(std::uint8_t ctype, Reader& reader, LabelSetPart& part) {
  part.action = LabelSetPart::Action{reader.u8()};
  reader.take(2);
  const std::uint8_t label_ctype = reader.u8();
  part.generalized = label_ctype == generalized_label_ctype;
  while (reader.remaining() > 0) {
    part.labels.push_back(Label{reader.u32()});
  }
  reader.require(part.action <= LabelSetPart::Action::exclude_range && (label_ctype == 1 || part.generalized) &&
                 (part.action < LabelSetPart::Action::include_range || part.labels.size() == 2));
  return ctype == 1;
}

std::uint8_t write_body(Writer& writer, const RawObject& object) {
  writer.bytes(object.body);
  return object.ctype;
}

}  // namespace gmpls::rsvp
