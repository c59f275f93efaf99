// nodes, links, sessions and neighbours.
#include <fmt/core.h>

#include "daemon/api/json.h"
#include "daemon/ctl/live/commands.h"
#include "daemon/ctl/live/display.h"
#include "daemon/ctl/live/wavelengths.h"
#include "lib/formats/text.h"

namespace gmpls::ctl {
namespace {

Json network_json(const Arguments& arguments, Console& console) {
  Client client(arguments);
  const auto view = client.ask<v1::Network>("GetNetwork", v1::GetNetworkRequest());
  if (!view.store_error().empty()) {
    console.warn(view.store_error());
  }
  Json network = api::to_json(view);
  Json& links = network["links"];
  links.erase(std::remove_if(links.begin(), links.end(), [](const Json& link) { return link["gone"] == true; }),
              links.end());
  add_spectrum(client, network, console);
  return network;
}

/// "3 of 32", or only what is used if there is no limit.
Formatter used_of(const char* used, const char* limit) {
  return
      [=](const Json& row) { return as_text(row[used]) + (row[limit].is_null() ? "" : " of " + as_text(row[limit])); };
}

std::string as_channels(const Json& numbers) {
  LabelSet wavelengths;
  for (const int number : numbers) {
    wavelengths.insert({wavelength_numbered(number), wavelength_numbered(number)});
  }
  return wavelengths_text(wavelengths);
}

Output nodes(const Arguments& arguments, Console& console) {
  Json network = network_json(arguments, console);
  const Formatter state = [](const Json& node) {
    const std::string presence = node["available"] == true ? "up" : as_text(node["reason"]);
    return (node["router"] == true ? "ordinary router" : presence) + (node["drained"] == true ? " (drained)" : "");
  };
  return {{{"nodes", std::move(network["nodes"])},
           {"labels", network["labels"]},
           {"refused_calls", network["refused_calls"]}},
          {table("nodes",
                 {{"NODE", "name"},
                  {"ROUTER ID", "router_id"},
                  {"LABELS", "labels"},
                  {"LIMIT", "max_labels"},
                  {"CONVERTERS", "", used_of("converters_in_use", "converters")},
                  {"STATE", "", state}},
                 {.if_empty = "No node has registered."})}};
}

Output links(const Arguments& arguments, Console& console) {
  Json rows = std::move(network_json(arguments, console)["links"]);
  const Formatter state = [](const Json& link) {
    return as_text(link["state"]) + (link["drained"] == true ? " (drained)" : "") +
           (as_text(link["warning"]).empty() ? "" : " (!)");
  };
  const Section warnings = [](const Json& data) {
    std::string text;
    for (const Json& link : data["links"]) {
      if (!as_text(link["warning"]).empty()) {
        text += fmt::format("(!) {}>{}: {}\n", as_text(link["from"]), as_text(link["to"]), as_text(link["warning"]));
      }
    }
    return text;
  };
  return {{{"links", std::move(rows)}},
          {table("links",
                 {{"FROM", "from"},
                  {"TO", "to"},
                  {"ARRIVES AT", "address"},
                  {"STATE", "", state},
                  {"RESERVED", "reserved", as_rate},
                  {"CAPACITY", "capacity", as_rate},
                  {"LABELS", "labels"},
                  {"WAVELENGTHS", "", used_of("wavelengths_in_use", "wavelengths")},
                  {"CHANNELS", "channels", as_channels}},
                 {.if_empty = "There are no links."}),
           warnings}};
}

template <typename Request>
Request for_node(const Arguments& arguments) {
  Request request;
  if (arguments.has("NODE")) {
    request.add_nodes(composed(arguments["NODE"]));
  }
  return request;
}

void sort_by_node(Json& rows) {
  std::stable_sort(rows.begin(), rows.end(),
                   [](const Json& left, const Json& right) { return left["node"] < right["node"]; });
}

template <typename Item>
void append(Json& rows, const std::string& node, const google::protobuf::RepeatedPtrField<Item>& items) {
  for (const Item& item : items) {
    rows.emplace_back(Json{{"node", node}}).update(api::to_json(item));
  }
}

Output sessions(const Arguments& arguments, Console& /*console*/) {
  Json rows = Json::array();
  const auto errors = Client(arguments).ask_nodes<v1::SessionPage>(
      "ListSessions", for_node<v1::ListSessionsRequest>(arguments),
      [&](const auto& page) { append(rows, page.node(), page.sessions()); });
  sort_by_node(rows);
  return {{{"sessions", std::move(rows)}},
          {table("sessions",
                 {{"NODE", "node"},
                  {"NAME", "name"},
                  {"SENDER", "sender"},
                  {"ENDPOINT", "endpoint"},
                  {"TUNNEL", "tunnel_id"},
                  {"LSP", "lsp_id"},
                  {"UP", "up"},
                  {"BANDWIDTH", "bandwidth", as_rate},
                  {"FROM", "previous"},
                  {"IN", "in_stack", as_stack},
                  {"OUT", "out_stack", as_stack},
                  {"TO", "next"}},
                 {.if_empty = "There are no RSVP sessions."})},
          unanswered(errors)};
}

Output neighbours(const Arguments& arguments, Console& console) {
  Json rows = Json::array();
  Json statuses = Json::array();
  const auto errors = Client(arguments).ask_nodes<v1::NodeStatus>(
      "GetStatus", for_node<v1::NodesRequest>(arguments), [&](const v1::NodeStatus& status) {
        append(rows, status.node(), status.neighbours());
        Json& summary = statuses.emplace_back(api::to_json(status));
        summary.erase("neighbours");
        summary.erase("error");
        if (!status.store_error().empty()) {
          console.warn(status.store_error());
        }
      });
  sort_by_node(rows);
  sort_by_node(statuses);
  const Section counters = [](const Json& data) {
    Json list = Json::array();
    for (const auto& [name, count] : (data["nodes"].size() == 1 ? data["nodes"][0]["counters"] : Json::object())
                                         .get<std::map<std::string, Json>>()) {
      list.push_back({{"name", name}, {"count", count}});
    }
    return table("counters", {{"COUNTER", "name"}, {"COUNT", "count"}})({{"counters", list}});
  };
  return {{{"neighbours", std::move(rows)}, {"nodes", std::move(statuses)}},
          {table("neighbours", {{"NODE", "node"},
                                {"NEIGHBOUR", "name"},
                                {"ADDRESS", "remote_address"},
                                {"LINK", "link"},
                                {"HELLO", "hello"},
                                {"SUMMARIES", "refresh_reduction"},
                                {"SIGNED", "integrity"},
                                {"SESSIONS", "sessions"},
                                {"RESERVED", "reserved", as_rate},
                                {"RESTARTS", "restarts"}}),
           counters},
          unanswered(errors)};
}

}  // namespace

std::vector<Command> network_commands() {
  const Positional node{"NODE", "One node; the default is all", false};
  return {
      {{"nodes"}, "List the nodes, with the labels that each holds", "gmplsctl nodes", {}, connection_options(), nodes},
      {{"links"}, "List the fibres, with their load and labels", "gmplsctl links", {}, connection_options(), links},
      {{"sessions"}, "List a node's RSVP sessions", "gmplsctl sessions Denver", {node}, connection_options(), sessions},
      {{"neighbours"},
       "List a node's RSVP neighbours, and its counters",
       "gmplsctl neighbours Denver",
       {node},
       connection_options(),
       neighbours},
  };
}

}  // namespace gmpls::ctl
