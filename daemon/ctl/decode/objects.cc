#include "daemon/ctl/decode/objects.h"

#include <fmt/format.h>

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
          {"meaning", to_string(it.error)}};
}
Json fields_of(Style it) {
  return {{"style", it == Style::fixed_filter      ? "FF"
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
Json fields_of(const LabelObject& it) { return {{"label", raw(it.value)}}; }
Json fields_of(const LabelRequest& it) {
  return it.generalized ? Json{{"encoding", it.encoding}, {"switching", it.switching}, {"payload", it.payload}}
                        : Json{{"payload", it.payload}};
}
Json fields_of(const rsvp::RouteObject& it) {
  Json items = Json::array();
  for (const RouteItem item : it) {
    const std::string prefix = item.prefix_length == 32 ? "" : fmt::format("/{}", item.prefix_length);
    items.push_back(item.is_hop()                         ? (item.loose ? "~" : "") + to_string(item.interface) + prefix
                    : item.type == RouteItem::Type::label ? fmt::format("label {}", raw(item.label))
                                                          : fmt::format("subobject {}", raw(item.type)));
  }
  return {{"route", std::move(items)}};
}
Json fields_of(const SessionAttribute& it) {
  Json json{{"session_name", it.name},
            {"setup_priority", it.setup_priority},
            {"holding_priority", it.holding_priority},
            {"flags", it.flags}};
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
Json fields_of(const AdminStatus& it) { return {{"bits", it.bits}}; }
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

/// The objects between neighbours are plain words. Null for any other.
Json neighbour_fields(const ObjectView& object) {
  Reader reader(object.body);
  Json json;
  if (object.class_num == Class::hello) {
    json = {{"source_instance", reader.u32()}, {"destination_instance", reader.u32()}};
  } else if (object.class_num == Class::restart_cap) {
    json = {{"restart_ms", reader.u32()}, {"recovery_ms", reader.u32()}};
  } else if (object.class_num == Class::message_id || object.class_num == Class::message_id_ack) {
    json = {{"epoch", reader.u32() & 0xffffffU}, {"id", reader.u32()}};
  } else if (object.class_num == Class::message_id_list && object.ctype == 1) {
    for (json = {{"epoch", reader.u32() & 0xffffffU}, {"ids", Json::array()}}; reader.remaining() > 0;) {
      json["ids"].push_back(reader.u32());
    }
  } else if (object.class_num == Class::integrity) {
    json = {{"key_id", reader.u64() & 0xffffffffffffU},
            {"sequence", reader.u64()},
            {"digest_size", reader.take_rest().size()}};
  }
  return reader.consumed() ? json : Json();
}

}  // namespace

Json object_json(const ObjectView& object, std::uint32_t enterprise) {
  const bool known = ObjectReader(enterprise).knows(object);
  Json json{{"class", raw(object.class_num)},
            {"ctype", object.ctype},
            {"name", known ? Json(*class_name(object.class_num)) : Json()},
            {"length", object.body.size() + 4}};
  const auto typed = typed_object(object, enterprise);
  const Json found =
      typed ? std::visit([](const auto& value) { return fields_of(value); }, *typed) : neighbour_fields(object);
  json.update(found.is_null() ? Json{{"data", fmt::format("{:02x}", fmt::join(object.body, ""))}} : found);
  return json;
}

}  // namespace gmpls::ctl
