#include "daemon/web/documents.h"

#include <nlohmann/json.hpp>

#include "daemon/api/json.h"
#include "daemon/api/views.h"
#include "lib/pce/companions.h"
#include "lib/pce/cover.h"
#include "lib/pce/health.h"
#include "lib/report/map.h"

namespace gmpls::web {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t most_rows = 200;

std::string text_of(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

template <typename Message>
Json list_of(const std::vector<Message>& messages) {
  Json list = Json::array();
  for (const Message& message : messages) {
    list.push_back(api::to_json(message));
  }
  return list;
}

std::vector<v1::Event> latest_events(const pce::State& state) {
  std::vector<v1::Event> events;
  for (auto event = state.events.rbegin(); event != state.events.rend() && events.size() < most_rows; ++event) {
    api::put(&events.emplace_back(), event->subject, {event->time, event->text}, wall_time(event->time));
  }
  return events;
}

bool matches(const control::Request& request, const std::string& filter) {
  const auto holds = [&](const std::string& text) { return text.find(filter) != std::string::npos; };
  return !request.options.protection.is_companion() &&
         (holds(request.name) || holds(request.ingress) || std::ranges::any_of(request.egresses, holds));
}

/// How many match, and the names of those to show.
std::pair<std::size_t, std::vector<std::string>> latest_lsps(const pce::State& state, const std::string& filter) {
  std::vector<std::string> names;
  const auto show = [&](const std::string& name) {
    if (names.size() < most_rows && std::ranges::count(names, name) == 0) {
      names.push_back(name);
    }
  };
  for (auto event = state.events.rbegin(); event != state.events.rend(); ++event) {
    const auto record = state.records.find(event->subject);
    if (event->of_lsp && record != state.records.end() && matches(record->second.request, filter)) {
      show(event->subject);
    }
  }
  std::size_t count = 0;
  for (const auto& [name, record] : state.records) {
    if (filter.empty() && names.size() == most_rows) {
      return {state.lsp_count(), names};
    }
    if (matches(record.request, filter)) {
      ++count;
      show(name);
    }
  }
  return {count, names};
}

/// In a few words. Empty if it asks for none.
std::string protection_text(const pce::State& state, const pce::Record& record) {
  const Protect kind = pce::protection_of(record).kind;
  const pce::Carrier carrier = pce::carrier_of(state, record);
  if (kind == Protect::none) {
    return "";
  }
  return std::string(to_string(kind)) +
         (carrier > pce::Carrier::working ? ", on " + std::string(to_string(carrier)) : "") +
         (pce::gap_of(state, record) ? ", at risk" : "");
}

}  // namespace

std::string network_json(Reader& reader) {
  Json json = api::to_json(reader.ask<v1::Network>("GetNetwork", v1::GetNetworkRequest()).at(0));
  const pce::Totals totals = reader.totals();
  json["lsps_up"] = totals.up;
  json["lsps_protected"] = totals.fully_protected;
  json["lsps_at_risk"] = totals.short_of_protection;
  json["swap_labels"] = totals.swap_labels;
  json["shortest_swap_labels"] = totals.shortest_swap_labels;
  json["max_stack"] = totals.max_stack;
  json["events"] = list_of(reader.inspect(latest_events));
  return text_of(json);
}

std::string layout_json(Reader& reader) {
  const Network network = reader.inspect([](const pce::State& state) { return state.network(); });
  const Layout layout = lay_out(network);
  Json places = Json::array();
  for (const NodeId node : network.node_ids()) {
    places.push_back({{"name", network.node(node).name}, {"x", layout[node].lon}, {"y", layout[node].lat}});
  }
  return text_of(places);
}

std::string lsps_json(Reader& reader, const std::string& filter) {
  return text_of(reader.inspect([filter](const pce::State& state) {
    const auto [count, names] = latest_lsps(state, filter);
    Json rows = Json::array();
    for (const std::string& name : names) {
      const pce::Record& record = state.records.at(name);
      rows.push_back({{"name", name},
                      {"from", record.request.ingress},
                      {"to", record.request.egresses},
                      {"bandwidth", record.request.bandwidth.bps},
                      {"state", to_string(pce::condition_of(state, record).kind)},
                      {"protection", protection_text(state, record)}});
    }
    return Json{{"count", count}, {"lsps", std::move(rows)}};
  }));
}

std::string lsp_json(Reader& reader, const std::string& name) {
  v1::GetLspRequest request;
  request.set_name(name);
  const v1::Lsp lsp = reader.ask<v1::Lsp>("GetLsp", request).at(0);
  v1::TraceRequest probe;
  probe.add_nodes(lsp.from());
  probe.add_names(name);
  Json json = api::to_json(lsp);
  json["probe"] = list_of(reader.ask<v1::TracePage>("Trace", probe));
  return text_of(json);
}

std::string table_json(Reader& reader, const std::string& node) {
  v1::ReadTablesRequest request;
  request.add_nodes(node);
  return text_of(list_of(reader.ask<v1::TablePage>("ReadTables", request)));
}

std::string tunnels_json(Reader& reader) {
  const v1::TunnelList list = survey::tunnel_list(reader.read_switches());
  Json rows = Json::array();
  for (int index = 0; index < std::min(list.tunnels_size(), int{most_rows}); ++index) {
    const v1::Tunnel& tunnel = list.tunnels(index);
    rows.push_back({{"end", tunnel.end()},
                    {"labels", tunnel.labels()},
                    {"lsps", tunnel.lsps_size()},
                    {"entrances", api::get(tunnel.entrances())},
                    {"links", std::vector(tunnel.link_ids().begin(), tunnel.link_ids().end())}});
  }
  return text_of(
      {{"count", list.tunnels_size()}, {"tunnels", std::move(rows)}, {"unanswered", api::get(list.unanswered())}});
}

}  // namespace gmpls::web
