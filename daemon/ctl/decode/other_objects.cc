#include "daemon/ctl/decode/other_objects.h"

#include <array>

#include <arpa/inet.h>

#include "lib/rsvp/wire/object_reader.h"

namespace gmpls::ctl {
namespace {

constexpr auto other_classes = std::to_array<std::pair<std::uint8_t, std::string_view>>({
    {17, "HOP_COUNT"},
    {18, "STRICT_SOURCE_ROUTE"},
    {37, "PROTECTION"},
    {38, "PRIMARY_PATH_ROUTE"},
    {50, "S2L_SUB_LSP"},
    {63, "DETOUR"},
    {65, "DIFFSERV"},
    {66, "CLASSTYPE"},
    {67, "LSP_REQUIRED_ATTRIBUTES"},
    {133, "LINK_CAPABILITY"},
    {193, "LSP_TUNNEL_INTERFACE_ID"},
    {197, "LSP_ATTRIBUTES"},
    {199, "ASSOCIATION"},
    {200, "SECONDARY_EXPLICIT_ROUTE"},
    {201, "SECONDARY_RECORD_ROUTE"},
    {202, "CALL_ATTRIBUTES"},
    {204, "JUNIPER_PROPERTIES"},
    {205, "FAST_REROUTE"},
    {225, "DCLASS"},
    {228, "CALL_OPS"},
    {229, "GENERALIZED_UNI"},
    {230, "CALL_ID"},
    {231, "3GPP2"},
    {232, "EXCLUDE_ROUTE"},
});

enum class Kind : std::uint8_t { u8, u16, u24, u32, u48, u64, ipv4, ipv6, rate };

struct Field {
  /// Empty for reserved bits.
  std::string_view name;
  Kind kind;
};

struct Layout {
  std::vector<std::uint8_t> classes;
  std::uint8_t ctype;
  std::vector<Field> fields;
  /// If set, `item` follows any number of times, and makes a list of this name.
  std::string_view list;
  std::vector<Field> item;
};

/// Each object that has an address comes in two forms, whose C-Types differ by one.
void add_address_layouts(std::vector<Layout>& all, Kind address) {
  using enum Kind;
  const auto form = [&](std::uint8_t ipv4_ctype) {
    return static_cast<std::uint8_t>(address == ipv4 ? ipv4_ctype : ipv4_ctype + 1);
  };
  const Field extended_id{"extended_tunnel_id", address == ipv4 ? u32 : ipv6};
  all.insert(
      all.end(),
      {
          // RFC 2205 appendix A.
          {{1}, form(1), {{"endpoint", address}, {"protocol", u8}, {"flags", u8}, {"port", u16}}},
          {{3}, form(1), {{"address", address}, {"logical_interface", u32}}},
          {{6}, form(1), {{"node", address}, {"flags", u8}, {"code", u8}, {"value", u16}}},
          {{7}, form(1), {}, "senders", {{"sender", address}}},
          {{10, 11}, form(1), {{"sender", address}, {"", u16}, {"port", u16}}},
          {{15, 195}, form(1), {{"address", address}}},
          // RFC 3209 section 4.6.
          {{1}, form(7), {{"endpoint", address}, {"", u16}, {"tunnel_id", u16}, extended_id}},
          {{10, 11}, form(7), {{"sender", address}, {"", u16}, {"lsp_id", u16}}},
          // RFC 4875 section 19.
          {{1}, form(13), {{"p2mp_id", u32}, {"", u16}, {"tunnel_id", u16}, extended_id}},
          {{10, 11},
           form(12),
           {{"sender", address},
            {"", u16},
            {"lsp_id", u16},
            {"sub_group_originator", address},
            {"", u16},
            {"sub_group_id", u16}}},
          {{50}, form(1), {{"leaf", address}}},
          // RFC 4090 section 4.2.
          {{63}, form(7), {}, "detours", {{"repair_point", address}, {"avoids", address}}},
          // RFC 4872 section 16.1.
          {{199}, form(1), {{"association_type", u16}, {"association_id", u16}, {"source", address}}},
          // RFC 2961 section 5.1.
          {{25}, form(2), {{"", u8}, {"epoch", u24}}, "ids", {{"id", u32}, {"source", address}}},
          {{25}, form(4), {{"", u8}, {"epoch", u24}}, "ids", {{"id", u32}, {"source", address}, {"group", address}}},
      });
}

std::vector<Layout> make_layouts() {
  using enum Kind;
  const std::vector<Field> hello{{"source_instance", u32}, {"destination_instance", u32}};
  const std::vector<Field> message_id{{"", u8}, {"epoch", u24}, {"id", u32}};
  std::vector<Layout> all{
      {{22}, 1, hello},
      {{22}, 2, hello},
      {{23, 24}, 1, message_id},
      {{24}, 2, message_id},
      {{25}, 1, {{"", u8}, {"epoch", u24}}, "ids", {{"id", u32}}},
      {{64}, 1, {{"", u16}, {"key_id", u48}, {"cookie", u64}}},
      {{131}, 1, {{"restart_ms", u32}, {"recovery_ms", u32}}},
      {{134}, 1, {{"flags", u32}}},
      // RFC 3473 sections 2.4 and 6, RFC 4872 section 14.1.
      {{16, 34, 35, 129}, 3, {{"waveband", u32}, {"first_label", u32}, {"last_label", u32}}},
      {{37}, 1, {{"flags", u8}, {"", u16}, {"link_flags", u8}}},
      {{37}, 2, {{"flags", u8}, {"lsp_flags", u8}, {"", u8}, {"link_flags", u8}, {"segment_flags", u32}}},
      // RFC 4124 section 6.2.1, RFC 3477 section 3.1.
      {{66}, 1, {{"", u24}, {"class_type", u8}}},
      {{193}, 1, {{"router_id", ipv4}, {"interface_id", u32}}},
      // RFC 4090 section 4.1.
      {{205},
       1,
       {{"setup_priority", u8},
        {"holding_priority", u8},
        {"hop_limit", u8},
        {"flags", u8},
        {"bandwidth", rate},
        {"include_any", u32},
        {"exclude_any", u32},
        {"include_all", u32}}},
      {{205},
       7,
       {{"setup_priority", u8},
        {"holding_priority", u8},
        {"hop_limit", u8},
        {"", u8},
        {"bandwidth", rate},
        {"include_any", u32},
        {"exclude_any", u32}}},
  };
  add_address_layouts(all, ipv4);
  add_address_layouts(all, ipv6);
  return all;
}

std::uint64_t read_number(Reader& reader, std::size_t size) {
  std::uint64_t number = 0;
  for (const std::uint8_t byte : reader.take(size)) {
    number = number << 8U | byte;
  }
  return number;
}

Json read_value(Reader& reader, Kind kind) {
  constexpr auto sizes = std::to_array<std::size_t>({1, 2, 3, 4, 6, 8});
  switch (kind) {
    case Kind::ipv4:
      return to_string(reader.ipv4());
    case Kind::ipv6:
      return read_ipv6(reader);
    case Kind::rate: {
      const auto rate = rsvp::from_wire_rate(reader.f32());
      return rate ? Json(rate->bps) : Json();
    }
    default:
      return read_number(reader, sizes.at(raw(kind)));
  }
}

Json read_fields(Reader& reader, const std::vector<Field>& fields) {
  Json json = Json::object();
  for (const Field& field : fields) {
    Json value = read_value(reader, field.kind);
    if (!field.name.empty()) {
      json[std::string(field.name)] = std::move(value);
    }
  }
  return json;
}

}  // namespace

std::optional<std::string_view> other_class_name(rsvp::Class class_num) {
  for (const auto& [number, name] : other_classes) {
    if (number == raw(class_num)) {
      return name;
    }
  }
  return rsvp::is_private(class_num) ? std::optional<std::string_view>("VENDOR_PRIVATE") : std::nullopt;
}

Json other_fields(const rsvp::ObjectView& object) {
  static const std::vector<Layout> layouts = make_layouts();
  const auto layout = std::ranges::find_if(layouts, [&](const Layout& it) {
    return it.ctype == object.ctype && std::ranges::count(it.classes, raw(object.class_num)) > 0;
  });
  if (layout == layouts.end()) {
    return {};
  }
  Reader reader(object.body);
  Json json = read_fields(reader, layout->fields);
  if (!layout->list.empty()) {
    Json& list = json[std::string(layout->list)] = Json::array();
    while (reader.remaining() > 0) {
      const Json item = read_fields(reader, layout->item);
      list.push_back(item.size() == 1 ? item.front() : item);
    }
  }
  return reader.consumed() ? json : Json();
}

std::string read_ipv6(Reader& reader) {
  std::array<char, INET6_ADDRSTRLEN> buffer{};
  const ByteView address = reader.take(16);
  return address.empty() ? "" : inet_ntop(AF_INET6, address.data(), buffer.data(), buffer.size());
}

}  // namespace gmpls::ctl
