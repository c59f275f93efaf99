#include "daemon/ctl/decode/routes.h"

#include <fmt/core.h>

#include "daemon/ctl/decode/other_objects.h"

namespace gmpls::ctl {
namespace {

enum class RouteKind : std::uint8_t { demanded, recorded, excluded };

std::optional<RouteKind> route_kind(const rsvp::ObjectView& object) {
  // The secondary routes of RFC 4873 have another C-Type in a tree (RFC 4875 section 19.5).
  const bool secondary = raw(object.class_num) == 200 || raw(object.class_num) == 201;
  if (object.ctype != 1 && (!secondary || object.ctype != 2)) {
    return std::nullopt;
  }
  switch (raw(object.class_num)) {
    case 20:
    case 38:
    case 200:
      return RouteKind::demanded;
    case 21:
    case 201:
      return RouteKind::recorded;
    case 232:
      return RouteKind::excluded;
    default:
      return std::nullopt;
  }
}

struct Subobject {
  std::string text;
  std::uint8_t flags = 0;
  std::string flag_meaning;
};

/// RFC 3209 section 4.4.1, RFC 4090 section 4.4, RFC 4561 section 3.
std::string hop_flag_names(std::uint8_t flags) {
  return flag_names(flags, {{0x01, "protection available"},
                            {0x02, "protection in use"},
                            {0x04, "bandwidth protection"},
                            {0x08, "node protection"},
                            {0x20, "node id"}});
}

std::string with_prefix(const std::string& address, unsigned length, unsigned whole) {
  return length == whole ? address : fmt::format("{}/{}", address, length);
}

/// `wire` starts at the subobject.
Subobject describe(const rsvp::RouteItem& item, ByteView wire, RouteKind kind) {
  constexpr std::uint8_t ipv6_type = 2;
  constexpr std::uint8_t as_number_type = 32;
  Reader reader(wire.first(wire[1]).subspan(2));
  const std::string loose = item.loose ? "~" : "";
  Subobject described;
  if (item.type == rsvp::RouteItem::Type::label) {
    return {fmt::format("label {}", raw(item.label)), item.flags,
            flag_names(item.flags, {{rsvp::RouteItem::global_label, "global label"},
                                    {rsvp::RouteItem::upstream_label, "upstream"}})};
  }
  if (item.is_hop()) {
    described = {loose + with_prefix(to_string(item.interface), item.prefix_length, 32), item.flags};
  } else if (raw(item.type) == ipv6_type && reader.remaining() == 18) {
    const std::string address = read_ipv6(reader);
    described = {loose + with_prefix(address, reader.u8(), 128), reader.u8()};
  } else if (raw(item.type) == as_number_type && reader.remaining() == 2) {
    described = {fmt::format("{}AS {}", loose, reader.u16())};
  } else {
    described = {fmt::format("subobject {}", raw(item.type))};
  }
  // In the other routes, these bits are padding or mean something else.
  described.flags = kind == RouteKind::recorded ? described.flags : 0;
  described.flag_meaning = hop_flag_names(described.flags);
  return described;
}

}  // namespace

std::string flag_names(std::uint32_t flags, std::initializer_list<std::pair<std::uint32_t, std::string_view>> names) {
  std::string text;
  for (const auto& [bit, name] : names) {
    if ((flags & bit) != 0) {
      text += fmt::format("{}{}", text.empty() ? "" : ", ", name);
    }
  }
  return text;
}

Json route_fields(const rsvp::ObjectView& object) {
  const auto kind = route_kind(object);
  const auto route = kind ? rsvp::RouteObject::from_wire(object.body) : std::nullopt;
  if (!route) {
    return {};
  }
  Json json{{"route", Json::array()}, {"route_flags", nullptr}};
  ByteView rest = route->wire();
  for (const rsvp::RouteItem item : *route) {
    const Subobject described = describe(item, rest, *kind);
    if (described.flags != 0) {
      json["route_flags"].push_back({{"position", json["route"].size()},
                                     {"subobject", described.text},
                                     {"flags", described.flags},
                                     {"meaning", described.flag_meaning}});
    }
    json["route"].push_back(described.text);
    rest = rest.subspan(rest[1]);
  }
  return json;
}

}  // namespace gmpls::ctl
