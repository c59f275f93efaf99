#include "daemon/ctl/offline/statistics.h"

#include <fmt/core.h>

namespace gmpls::ctl {
namespace {

/// Bit/s to four digits, as "2.513G".
std::string as_rough_rate(const Json& value) {
  const auto bps = value.get<std::int64_t>();
  std::int64_t unit = 1;
  while (bps / unit >= 10'000) {
    unit *= 10;
  }
  return to_string(Rate{(bps + unit / 2) / unit * unit});
}

Json saving(std::size_t used, std::size_t baseline) {
  return baseline == 0 ? Json() : Json(1 - static_cast<double>(used) / static_cast<double>(baseline));
}

Json with_labels(Json json, const Statistics::Labels& labels, std::size_t on_shortest_routes) {
  json["labels"] = labels.used;
  json["swap_labels"] = labels.swapping;
  json["saving"] = saving(labels.used, labels.swapping);
  json["shortest_swap_labels"] = on_shortest_routes;
  json["saving_on_shortest"] = saving(labels.used, on_shortest_routes);
  return json;
}

void add_lists(const Planned& planned, const Statistics& statistics, Json& json) {
  const Network& network = planned.network;
  const auto& baseline = planned.summary.shortest_swap_by_node;
  std::vector<std::size_t> ring_baselines(statistics.by_edge_distance.size());
  for (const NodeId id : network.node_ids()) {
    if (const auto distance = statistics.edge_distance[id]) {
      ring_baselines[*distance] += baseline[id];
    }
  }
  Json& depths = json["stack_depths"] = Json::array();
  for (std::size_t depth = 0; depth < statistics.hops_by_depth.size(); ++depth) {
    depths.push_back(
        {{"depth", depth}, {"lsps", statistics.lsps_by_depth[depth]}, {"hops", statistics.hops_by_depth[depth]}});
  }
  Json& rings = json["by_edge_distance"] = Json::array();
  for (const Statistics::Ring& ring : statistics.by_edge_distance) {
    rings.push_back(
        with_labels({{"distance", rings.size()}, {"nodes", ring.nodes}}, ring.labels, ring_baselines[rings.size()]));
  }
  Json& nodes = json["nodes"] = Json::array();
  for (const NodeId id : network.node_ids()) {
    const Node& node = network.node(id);
    nodes.push_back(with_labels({{"name", node.name},
                                 {"edge_distance", or_null(statistics.edge_distance[id])},
                                 {"max_labels", or_null(node.max_labels)}},
                                statistics.node_labels[id], baseline[id]));
  }
  Json& links = json["links"] = Json::array();
  for (const LinkId id : network.link_ids()) {
    const Link& link = network.link(id);
    links.push_back({{"id", raw(id)},
                     {"from", network.node(link.from).name},
                     {"to", network.node(link.to).name},
                     {"labels", statistics.link_labels[id]},
                     {"load", statistics.link_loads[id].bps},
                     {"capacity", link.capacity ? Json(link.capacity->bps) : Json()}});
  }
}

std::string label_width(const Json& statistics) {
  return fmt::format("{} {} (the fullest space holds {})", as_text(statistics["label_bits"]),
                     statistics["label_bits"] == 1 ? "bit" : "bits", as_text(statistics["largest_space"]));
}

std::string overheads(const Json& statistics) {
  return fmt::format("{} (with MPLS labels: {})", as_fine_percent(statistics["overhead"]),
                     as_fine_percent(statistics["mpls_overhead"]));
}

std::string break_even(const Json& statistics) {
  const std::string text = as_break_even(statistics);
  return text.ends_with('%') ? fmt::format("once a label is {} of the payload", text) : text;
}

}  // namespace

Options header_options() {
  return {{"--packet-mix", "BYTES:SHARE,...", "Payload sizes, for the overhead (default 40:50,520:37.5,1500:12.5)"},
          {"--fixed-bits", "N", "The bits of an optical header besides its labels (default 9)"},
          {"--guard-bits", "N", "The bits around each optical label (default 3)"}};
}

HeaderModel read_header_model(const Arguments& arguments) {
  constexpr std::int64_t most_bits = 1'000'000;
  HeaderModel model;
  model.fixed_bits = arguments.integer("--fixed-bits", 0, most_bits).value_or(model.fixed_bits);
  model.guard_bits = arguments.integer("--guard-bits", 0, most_bits).value_or(model.guard_bits);
  model.packet_mix = arguments.parse("--packet-mix", parse_packet_mix).value_or(model.packet_mix);
  return model;
}

Json statistics_json(const Planned& planned, const HeaderModel& model) {
  const Statistics statistics = gather_statistics(planned.network, planned.tables, planned.verification, planned.tally,
                                                  planned.plan.blocked, model);
  Json json{{"largest_space", statistics.largest_space},
            {"label_bits", statistics.label_bits},
            {"header_bits", statistics.header_bits},
            {"mean_payload_bytes", statistics.mean_payload_bytes},
            {"overhead", statistics.overhead},
            {"mpls_overhead", statistics.mpls_overhead},
            {"mean_depth", statistics.mean_depth},
            {"used_links", statistics.used_links},
            {"mean_link_load", statistics.mean_link_load.bps},
            {"max_utilisation", or_null(statistics.max_utilisation)},
            {"carried_bandwidth", statistics.carried_bandwidth.bps},
            {"blocked_bandwidth", statistics.blocked_bandwidth.bps},
            {"break_even_ratio", or_null(statistics.break_even_ratio)}};
  add_lists(planned, statistics, json);
  return json;
}

std::vector<Section> statistics_sections(bool tables) {
  std::vector<Section> sections{fields("statistics", {{"Label width", "", label_width},
                                                      {"Optical header bits", "header_bits"},
                                                      {"Overhead", "", overheads},
                                                      {"Mean stack depth", "mean_depth"},
                                                      {"Fibres in use", "used_links"},
                                                      {"Mean link load", "mean_link_load", as_rough_rate},
                                                      {"Greatest utilisation", "max_utilisation", as_percent},
                                                      {"Carried bandwidth", "carried_bandwidth", as_rate},
                                                      {"Blocked bandwidth", "blocked_bandwidth", as_rate},
                                                      {"Lighter than stripping", "", break_even}})};
  if (!tables) {
    return sections;
  }
  const auto with_savings = [](std::vector<Column> columns) {
    columns.insert(
        columns.end(),
        {{"LABELS", "labels"}, {"SWAPPING", "shortest_swap_labels"}, {"SAVED", "saving_on_shortest", as_percent}});
    return columns;
  };
  sections.insert(sections.end(),
                  {table("statistics.stack_depths", {{"DEPTH", "depth"}, {"LSPS", "lsps"}, {"HOPS", "hops"}},
                         {.title = "Stack depths: LSPs by their deepest, and hops"}),
                   table("statistics.by_edge_distance", with_savings({{"HOPS", "distance"}, {"NODES", "nodes"}}),
                         {.title = "Labels by distance from the edge"}),
                   table("statistics.nodes",
                         with_savings({{"NODE", "name"}, {"FROM EDGE", "edge_distance"}, {"BUDGET", "max_labels"}})),
                   table("statistics.links", {{"FIBRE", "id"},
                                              {"FROM", "from"},
                                              {"TO", "to"},
                                              {"LABELS", "labels"},
                                              {"LOAD", "load", as_rate},
                                              {"CAPACITY", "capacity", as_rate}})});
  return sections;
}

std::string as_fine_percent(const Json& value) { return fmt::format("{:.2f}%", 100 * value.get<double>()); }

std::string as_break_even(const Json& statistics) {
  const Json& ratio = statistics["break_even_ratio"];
  return ratio.is_null() ? "never" : ratio == 0 ? "always" : as_fine_percent(ratio);
}

}  // namespace gmpls::ctl
