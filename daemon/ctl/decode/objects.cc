#include "daemon/ctl/decode/objects.h"

#include <fmt/format.h>

#include "daemon/ctl/decode/other_objects.h"
#include "daemon/ctl/decode/routes.h"
#include "lib/rsvp/wire/object_reader.h"
#include "lib/rsvp/wire/typed_object.h"

namespace gmpls::ctl {
namespace {

using namespace rsvp;

template <typename Labels>
Json label_values(const Labels& labels) {
  Json list = Json::array();
  for (const Label label : labels) {
    list.push_back(raw(label));
  }
  return list;
}

Json unless_empty(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json fields_of(const Session& it) {
  return {
      {"endpoint", to_string(it.endpoint)}, {"tunnel_id", it.tunnel_id}, {"extended_tunnel_id", it.extended_tunnel_id}};
}
Json fields_of(const Sender& it) { return {{"sender", to_string(it.address)}, {"lsp_id", it.lsp_id}}; }
Json fields_of(const RsvpHop& it) {
  return {{"address", to_string(it.address)},
          {"logical_interface", it.logical_interface},
          {"interface", it.interface ? Json(to_string(*it.interface)) : Json()}};
}
Json fields_of(const TimeValues& it) { return {{"refresh_ms", it.refresh.count()}}; }
Json fields_of(const ErrorSpec& it) {
  return {{"node", to_string(it.place())},
          {"flags", it.flags},
          {"code", it.error.code},
          {"value", it.error.value},
          {"meaning", to_string(it.error)},
          {"flag_meaning",
           unless_empty(flag_names(
               it.flags,
               {{0x01, "in place"}, {0x02, "not guilty"}, {ErrorSpec::path_state_removed, "path state removed"}}))}};
}
Json fields_of(Style it) {
  constexpr Style wildcard_filter{0x11};
  return {{"style", it == wildcard_filter          ? "WF"
                    : it == Style::fixed_filter    ? "FF"
                    : it == Style::shared_explicit ? "SE"
                                                   : fmt::format("{:#x}", raw(it))}};
}
Json fields_of(const TrafficSpec& it) {
  const auto rate = from_wire_rate(it.rate);
  return {{"service", raw(it.service)},
          {"bandwidth", rate ? Json(rate->bps) : Json()},
          {"bucket_size", it.bucket_size},
          {"max_packet_size", it.max_packet_size}};
}
Json fields_of(const Adspec& it) { return {{"hops", or_null(it.hops())}, {"mtu", or_null(it.mtu())}}; }
Json fields_of(const LabelObject& it) {
  const Label plain = without_identifier(it.value);
  return {{"label", raw(it.value)},
          {"wavelength", it.generalized && is_wavelength(plain) ? Json(wavelength_text(plain)) : Json()}};
}
Json fields_of(const LabelRequest& it) {
  return it.generalized ? Json{{"encoding", it.encoding}, {"switching", it.switching}, {"payload", it.payload}}
                        : Json{{"payload", it.payload}};
}
/// Routes are shown from their bytes, with those of the classes that the engine does not know.
Json fields_of(const RouteObject& /*it*/) { return {}; }
Json fields_of(const Recipient& it) { return {{"address", to_string(it.address)}}; }
Json fields_of(const SessionAttribute& it) {
  Json json{{"session_name", it.name},
            {"setup_priority", it.setup_priority},
            {"holding_priority", it.holding_priority},
            {"flags", it.flags},
            {"flag_meaning", unless_empty(flag_names(it.flags, {{0x01, "local protection"},
                                                                {SessionAttribute::label_recording, "label recording"},
                                                                {SessionAttribute::shared_explicit, "shared explicit"},
                                                                {0x08, "bandwidth protection"},
                                                                {0x10, "node protection"}}))}};
  if (const auto& masks = it.affinities) {
    json.update({{"exclude_any", masks->exclude_any},
                 {"include_any", masks->include_any},
                 {"include_all", masks->include_all}});
  }
  return json;
}
Json fields_of(const LabelSetPart& it) {
  constexpr auto actions = std::to_array({"inclusive list", "exclusive list", "inclusive range", "exclusive range"});
  return {{"action", actions.at(raw(it.action))}, {"labels", label_values(it.labels)}};
}
Json fields_of(const AdminStatus& it) {
  return {{"bits", it.bits},
          {"flag_meaning", unless_empty(flag_names(it.bits, {{AdminStatus::reflect, "reflect"},
                                                             {AdminStatus::testing, "testing"},
                                                             {AdminStatus::down, "administratively down"},
                                                             {AdminStatus::deleting, "deletion in progress"}}))}};
}
Json fields_of(const SuggestedVector& it) {
  Json costs = Json::array();
  for (const LabelCost item : it.costs) {
    costs.push_back({{"label", raw(item.label)}, {"cost", item.cost}});
  }
  return {{"costs", std::move(costs)}};
}
Json fields_of(const HopDepths& it) {
  Json hops = Json::array();
  for (const HopDepth item : it.hops) {
    hops.push_back({{"hop", to_string(item.hop)}, {"depth", item.depth}});
  }
  return {{"own_entries", it.sharing == Sharing::own}, {"depths", std::move(hops)}};
}
Json fields_of(const InnerLabels& it) {
  Json json = fields_of(it.sender);
  json["labels"] = label_values(it.labels);
  return json;
}
Json fields_of(const PreferencePolicy& it) {
  return {{"scheme", PreferencePolicy::text(it.scheme)},
          {"cost", PreferencePolicy::text(it.cost)},
          {"tie_break", to_string(it.ties)}};
}

Json integrity_fields(const ObjectView& object) {
  Reader reader(object.body);
  const std::uint64_t first = reader.u64();
  const Json json{{"key_id", first & 0xffffffffffffU},
                  {"sequence", reader.u64()},
                  {"digest_size", reader.take_rest().size()},
                  {"handshake", first >> 63U != 0}};
  return reader.consumed() ? json : Json();
}

/// Null if it is not understood.
Json fields_in(const ObjectView& object, std::uint32_t enterprise) {
  if (object.class_num == Class::integrity) {
    return integrity_fields(object);
  }
  if (Json route = route_fields(object); !route.is_null()) {
    return route;
  }
  if (const auto typed = typed_object(object, enterprise)) {
    return std::visit([](const auto& value) { return fields_of(value); }, *typed);
  }
  Json json = other_fields(object);
  if (object.class_num == Class::error_spec && !json.is_null()) {
    json["meaning"] = to_string(Error{json["code"], json["value"]});
  }
  return json;
}

}  // namespace

Json object_json(const ObjectView& object, std::uint32_t enterprise) {
  const bool known = ObjectReader(enterprise).knows(object);
  const auto name = known ? class_name(object.class_num) : other_class_name(object.class_num);
  Json json{{"class", raw(object.class_num)},
            {"ctype", object.ctype},
            {"name", name ? Json(*name) : Json()},
            {"length", object.body.size() + 4}};
  if (!known && is_private(object.class_num) && !object.body.empty()) {
    json["enterprise"] = Reader(object.body).u32();
  }
  const Json found = fields_in(object, enterprise);
  json.update(found.is_null() ? Json{{"data", fmt::format("{:02x}", fmt::join(object.body, ""))}} : found);
  return json;
}

}  // namespace gmpls::ctl
