// networkx's node-link JSON, with TopoHub's demands.
#include "lib/formats/attributes.h"
#include "lib/formats/limits.h"
#include "lib/formats/yaml.h"

namespace gmpls {
namespace {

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
    if (value.is_null() || key.view() == "source" || key.view() == "target") {
      continue;
    }
    for (const YamlValue& item : key.view() == "pos" && value.is_list() ? value.list() : std::vector{value}) {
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
      demands.add_traffic(value.line(), ingress, node(to), value.rate());
    }
  }
  reading.file.demands = demands.finish();
}

}  // namespace

void read_node_link(Reading& reading, const YamlValue& root) {
  const YamlMap top = root.open_map();
  if (top.optional("links") && top.optional("edges")) {
    top.required("edges").fail("the file has both 'links' and 'edges'; keep one");
  }
  const auto links = top.optional("edges") ? top.optional("edges") : top.optional("links");
  if (!links) {
    // Names a misspelt key, if that is why.
    root.map({"directed", "multigraph", "graph", "nodes", "links", "edges"});
  }
  AttributedGraph graph(reading);
  const std::vector<YamlValue> nodes = top.required("nodes").list();
  for (std::size_t position = 0; position < nodes.size(); ++position) {
    // D3's files have no ids, and their links count nodes from 0.
    const auto id = nodes[position].open_map().find("id");
    graph.add_node(nodes[position].line(), id ? node_id(*id) : std::to_string(position),
                   attributes_of(reading.source, nodes[position]));
  }
  const bool directed = top.optional("directed") && top.required("directed").boolean();
  for (const YamlValue& link : links ? links->list() : std::vector<YamlValue>()) {
    const YamlMap ends = link.open_map();
    graph.add_edge({link.line(), node_id(ends.required("source")), node_id(ends.required("target")), directed},
                   attributes_of(reading.source, link));
  }
  const auto own = top.optional("graph");
  const bool described = own && own->is_map();
  graph.finish(described ? attributes_of(reading.source, *own) : Attributes());
  if (const auto demands = described ? own->open_map().optional("demands") : std::nullopt) {
    read_topohub_demands(reading, graph, *demands);
  }
}

bool is_node_link(const YamlMap& top) {
  const auto first_has = [&](std::string_view list, std::string_view key) {
    const auto value = top.optional(list);
    const auto items = value && value->is_list() ? value->list() : std::vector<YamlValue>();
    return !items.empty() && items.front().is_map() && items.front().open_map().find(key);
  };
  return top.find("directed") || top.find("graph") || top.find("edges") || first_has("nodes", "id") ||
         first_has("links", "source");
}

}  // namespace gmpls
