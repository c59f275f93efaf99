// networkx's node-link JSON, with TopoHub's demands, and the JSON of simulators that call the ends src and dst.
#include <algorithm>
#include <array>

#include "lib/formats/attributes.h"
#include "lib/formats/limits.h"
#include "lib/formats/yaml.h"

namespace gmpls {
namespace {

using EndKeys = std::array<std::string_view, 4>;
constexpr EndKeys source_keys{"source", "src", "from", "origin"};
constexpr EndKeys target_keys{"target", "dst", "to", "destination"};

YamlValue end_in(const YamlValue& link, const EndKeys& keys) {
  const YamlMap map = link.open_map();
  const auto* key = std::ranges::find_if(keys, [&](std::string_view one) { return map.find(one).has_value(); });
  return map.required(key == keys.end() ? keys.front() : *key);
}

std::vector<YamlValue> list_at(const YamlMap& map, std::string_view key) {
  const auto value = map.optional(key);
  return value && value->is_list() ? value->list() : std::vector<YamlValue>();
}

bool is_single(const YamlValue& value) { return !value.is_list() && !value.is_map(); }

/// A data frame may turn the id 7 into 7.0.
std::string_view plain_id(std::string_view id) {
  return id.ends_with(".0") && id.find_first_not_of("0123456789") == id.size() - 2 ? id.substr(0, id.size() - 2) : id;
}

/// networkx writes a node that is a tuple, as in a grid, as a list.
std::string node_id(const YamlValue& value) {
  if (!value.is_list()) {
    return std::string(plain_id(value.view()));
  }
  std::string id;
  for (const YamlValue& part : value.list()) {
    id.append(id.empty() ? "" : "_").append(part.view());
  }
  return id;
}

Attributes attributes_of(const Source& source, const YamlValue& object) {
  Attributes attributes;
  for (const auto& [key, value] : object.entries()) {
    if (value.is_null() ||
        std::ranges::count(source_keys, key.view()) + std::ranges::count(target_keys, key.view()) > 0) {
      continue;
    }
    const bool repeats = key.view() == "pos" || key.view().starts_with("srlg");
    for (const YamlValue& item : repeats&& value.is_list() ? value.list() : std::vector{value}) {
      attributes.push_back({key.text(), is_single(item) ? item.text() : "[...]", item.line()});
    }
    source.check_limit(value.line(), attributes.size(), limits::attributes, "attributes");
  }
  return attributes;
}

/// {"FROM": {"TO": Mbit/s}}, by the ids of nodes.
void read_topohub_demands(Reading& reading, const AttributedGraph& graph, const YamlValue& matrix) {
  DemandBuilder demands = reading.demand_builder();
  const auto node = [&](const YamlValue& key) {
    return key.parse([&](std::string_view id) { return demands.node(graph.name_of(plain_id(id))); });
  };
  for (const auto& [from, row] : matrix.entries()) {
    const NodeId ingress = node(from);
    for (const auto& [to, value] : row.entries()) {
      const Rate rate = value.parse(
          [&, line = value.line()](std::string_view text) { return reading.quantities.traffic(line, text); });
      demands.add_traffic(value.line(), ingress, node(to), rate);
    }
  }
  reading.file.demands = demands.finish();
}

/// `graph` is null for a file of demands alone, which must give the network's own names.
void read_demand_list(Reading& reading, const AttributedGraph* graph, const YamlValue& list) {
  DemandBuilder demands = reading.demand_builder();
  const auto node = [&](const YamlValue& end) {
    return reading.source.at(
        end.line(), [&] { return demands.node(graph != nullptr ? graph->name_of(node_id(end)) : node_id(end)); });
  };
  for (const YamlValue& item : list.list()) {
    const NodeId from = node(end_in(item, source_keys));
    const NodeId to = node(end_in(item, target_keys));
    const Demand demand = read_demand_attributes(reading, item.line(), attributes_of(reading.source, item));
    demands.add_traffic(item.line(), from, to, demand.bandwidth, demand.name, demand.max_delay, demand.protect);
  }
  reading.file.demands = demands.finish();
}

void add_links(Reading& reading, AttributedGraph& graph, const YamlValue& links, bool directed, bool names_nodes) {
  for (const YamlValue& link : links.list()) {
    GraphBuilder::Edge edge{link.line(), node_id(end_in(link, source_keys)), node_id(end_in(link, target_keys)),
                            directed};
    if (names_nodes) {
      graph.mention_node(edge.line, edge.from);
      graph.mention_node(edge.line, edge.to);
    }
    graph.add_edge(std::move(edge), attributes_of(reading.source, link));
  }
}

/// The attributes under networkx's "graph" key, and any other plain values at the top level.
Attributes graph_attributes(const Source& source, const YamlValue& root) {
  const auto own = root.open_map().optional("graph");
  Attributes attributes = own && own->is_map() ? attributes_of(source, *own) : Attributes();
  for (Attribute& outer : attributes_of(source, root)) {
    const auto same = [&](const Attribute& inner) { return lower_case(inner.key) == lower_case(outer.key); };
    if (outer.value != "[...]" && std::ranges::none_of(attributes, same)) {
      attributes.push_back(std::move(outer));
    }
  }
  return attributes;
}

}  // namespace

void read_json_list(Reading& reading, const YamlValue& list) {
  if (reading.given_network != nullptr) {
    read_demand_list(reading, nullptr, list);
    return;
  }
  AttributedGraph graph(reading);
  add_links(reading, graph, list, false, true);
  graph.finish();
}

void read_node_link(Reading& reading, const YamlValue& root) {
  const YamlMap top = root.open_map();
  if (top.optional("links") && top.optional("edges")) {
    top.required("edges").fail("the file has both 'links' and 'edges'; keep one");
  }
  const auto links = top.optional("edges") ? top.optional("edges") : top.optional("links");
  const auto listed_demands = top.optional("demands");
  if (!links && listed_demands && !top.optional("nodes")) {
    reading.network_for_demands();
    read_demand_list(reading, nullptr, *listed_demands);
    return;
  }
  if (!links) {
    // Names a misspelt key, if that is why.
    root.map({"directed", "multigraph", "graph", "nodes", "links", "edges", "demands"});
  }
  AttributedGraph graph(reading);
  graph.describe(graph_attributes(reading.source, root));
  // Only in networkx's own form is a list of nodes sure to be there.
  const bool lists_nodes = top.find("nodes") || top.find("directed") || !links;
  const std::vector<YamlValue> nodes = lists_nodes ? top.required("nodes").list() : std::vector<YamlValue>();
  for (std::size_t position = 0; position < nodes.size(); ++position) {
    if (!nodes[position].is_map()) {
      graph.add_node(nodes[position].line(), node_id(nodes[position]), {});
      continue;
    }
    // D3's files have no ids, and their links count nodes from 0.
    const auto id = nodes[position].open_map().find("id");
    graph.add_node(nodes[position].line(), id ? node_id(*id) : std::to_string(position),
                   attributes_of(reading.source, nodes[position]));
  }
  const bool directed = top.optional("directed") && top.required("directed").boolean();
  if (links) {
    add_links(reading, graph, *links, directed, !lists_nodes);
  }
  graph.finish();
  const auto own = top.optional("graph");
  const auto demands = own && own->is_map() && !listed_demands ? own->open_map().optional("demands") : listed_demands;
  if (demands && demands->is_list()) {
    read_demand_list(reading, &graph, *demands);
  } else if (demands) {
    reading.demands_may_be_two_way = !directed;
    read_topohub_demands(reading, graph, *demands);
  }
}

bool is_node_link(const YamlMap& top) {
  const auto first_has = [&](std::string_view list, std::string_view key) {
    const auto items = list_at(top, list);
    return !items.empty() && items.front().is_map() && items.front().open_map().find(key);
  };
  return top.find("directed") || top.find("graph") || top.find("edges") || first_has("nodes", "id") ||
         first_has("links", "source") || first_has("links", "src") || first_has("demands", "source") ||
         first_has("demands", "src");
}

}  // namespace gmpls
