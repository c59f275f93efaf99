// The project's own network file, read and written.
#include "lib/formats/yaml_network.h"

#include <utility>

#include <fmt/core.h>

#include "lib/formats/directions.h"
#include "lib/formats/limits.h"
#include "lib/formats/readers.h"
#include "lib/formats/write.h"
#include "lib/formats/yaml_writer.h"

namespace gmpls {
namespace {

std::string read_name(const YamlValue& value) {
  value.parse(check_name);
  return value.text();
}

/// An absent key leaves `limit` as it is, and a null lifts it.
void read_limit(const YamlMap& map, std::string_view key, std::optional<std::uint32_t>& limit) {
  if (const auto value = map.find(key)) {
    limit = value->is_null() ? std::nullopt : std::optional(value->integer<std::uint32_t>());
  }
}

Node read_node(const YamlValue& value, Network& network) {
  if (!value.is_map()) {
    return {.name = read_name(value)};
  }
  const YamlMap map = value.map({"name", "max_labels", "converters", "lon", "lat", "x", "y"});
  Node node{.name = read_name(map.required("name"))};
  read_limit(map, "max_labels", node.max_labels);
  read_limit(map, "converters", node.converters);
  node.position = read_position(map);
  const bool drawn = map.optional("x") || map.optional("y");
  if (drawn && node.position) {
    value.fail("give lon and lat, or x and y, but not both");
  }
  if (drawn) {
    node.position = {map.required("x").number(), map.required("y").number()};
    network.geographic = false;
  }
  return node;
}

void read_amounts(const YamlMap& map, const Quantities& quantities, Link& link) {
  if (const auto length = map.find("length"); length && length->is_null()) {
    link.length.reset();
  } else if (length) {
    link.length = length->parse([&](std::string_view text) { return quantities.length(text); });
  }
  if (const auto delay = map.find("delay"); delay && delay->is_null()) {
    link.delay.reset();
  } else if (delay) {
    link.delay = delay->parse([&](std::string_view text) { return quantities.delay(text); });
  }
  if (const auto groups = map.find("srlgs")) {
    link.srlgs.clear();
    for (const YamlValue& group : groups->list()) {
      link.srlgs.push_back(group.integer<std::uint32_t>());
    }
  }
}

void read_fibre(const YamlMap& map, Quantities& quantities, Link& link) {
  if (const auto capacity = map.find("capacity")) {
    const auto read = [&](std::string_view text) { return quantities.capacity(capacity->line(), text); };
    link.capacity = capacity->is_null() ? std::nullopt : std::optional(capacity->parse(read));
  }
  if (const auto metric = map.optional("metric")) {
    link.metric = metric->parse([](std::string_view text) { return checked_metric(parse_number(text)); });
  }
  read_limit(map, "wavelengths", link.wavelengths);
  read_limit(map, "max_labels", link.max_labels);
  read_amounts(map, quantities, link);
}

NodeId read_end(const YamlValue& value, DemandBuilder& names) {
  return value.parse([&](std::string_view name) { return names.node(name); });
}

void read_links(const std::vector<YamlValue>& listed, Reading& reading) {
  Network& network = reading.file.network;
  DemandBuilder names(reading.source, network);
  LinkPairer pairer(reading.source, network);
  std::vector<std::pair<NodeId, NodeId>> ends;
  for (const YamlValue& value : listed) {
    const YamlMap map = value.map(
        {"from", "to", "capacity", "metric", "wavelengths", "max_labels", "length", "delay", "srlgs", "reverse"});
    Link link{.from = read_end(map.required("from"), names), .to = read_end(map.required("to"), names)};
    read_fibre(map, reading.quantities, link);
    ends.emplace_back(link.from, link.to);
    const auto reverse = map.optional("reverse");
    const auto id = pairer.add(value.line(), link, reading.options.directed.value_or(false) && !reverse);
    if (id && reverse) {
      read_fibre(reverse->map({"capacity", "metric", "wavelengths", "max_labels", "length", "delay", "srlgs"}),
                 reading.quantities, network.link(opposite(*id)));
    }
  }
  pairer.finish();
  // The format says that a link is both directions, so only the user may overrule that.
  if (const Listing listing = count_directions(std::move(ends));
      listing.is_mostly_both_ways() && !reading.options.directed) {
    warn_of_doubled_links(reading.source, listing);
  }
}

std::vector<NodeId> read_nodes(const YamlValue& value, char separator, DemandBuilder& names) {
  if (!value.is_list()) {
    return value.parse([&](std::string_view text) { return names.nodes(text, separator); });
  }
  std::vector<NodeId> nodes;
  for (const YamlValue& item : value.list()) {
    nodes.push_back(read_end(item, names));
  }
  return nodes;
}

Demand read_demand(const YamlValue& value, Quantities& quantities, DemandBuilder& names) {
  const YamlMap map = value.map({"name", "from", "to", "bandwidth", "route", "max_delay", "protect"});
  Demand demand{.from = read_end(map.required("from"), names), .to = read_nodes(map.required("to"), '|', names)};
  if (const auto name = map.find("name")) {
    demand.name = name->text();
  }
  if (const auto bandwidth = map.optional("bandwidth")) {
    demand.bandwidth = bandwidth->parse([&](std::string_view text) { return quantities.traffic(value.line(), text); });
  }
  if (const auto route = map.optional("route")) {
    demand.route = read_nodes(*route, '>', names);
  }
  if (const auto delay = map.optional("max_delay")) {
    demand.max_delay = delay->parse([&](std::string_view text) { return quantities.delay(text); });
  }
  if (const auto protect = map.optional("protect")) {
    demand.protect = protect->parse(parse_protect);
  }
  return demand;
}

std::vector<YamlValue> items(const YamlMap& map, std::string_view key) {
  const auto value = map.optional(key);
  return value ? value->list() : std::vector<YamlValue>();
}

YamlInline name_list(const Network& network, const std::vector<NodeId>& nodes) {
  YamlInline list = YamlInline::list();
  for (const NodeId id : nodes) {
    list.add(network.node(id).name);
  }
  return list;
}

/// Adds the fields in which `link` differs from `base`.
void add_fibre(YamlInline& map, const Link& link, const Link& base) {
  const auto add_limit = [&](std::string_view key, const auto& limit, const auto& base_limit) {
    if (limit != base_limit) {
      map.add(key, limit ? YamlInline(*limit) : YamlInline(std::nullopt));
    }
  };
  add_limit("capacity", link.capacity, base.capacity);
  if (link.metric != base.metric) {
    map.add("metric", link.metric);
  }
  add_limit("wavelengths", link.wavelengths, base.wavelengths);
  add_limit("max_labels", link.max_labels, base.max_labels);
  add_limit("length", link.length, base.length);
  add_limit("delay", link.delay, base.delay);
  if (link.srlgs != base.srlgs) {
    YamlInline groups = YamlInline::list();
    for (const std::uint32_t group : link.srlgs) {
      groups.add(group);
    }
    map.add("srlgs", groups);
  }
}

void write_links(const Network& network, YamlWriter& out) {
  out.open("links");
  for (const LinkId id : network.link_ids()) {
    if (opposite(id) < id) {
      continue;
    }
    const Link& link = network.link(id);
    YamlInline map = YamlInline::map().add("from", network.node(link.from).name).add("to", network.node(link.to).name);
    add_fibre(map, link, {});
    YamlInline reverse = YamlInline::map();
    add_fibre(reverse, network.link(opposite(id)), link);
    out.item(reverse.text() == "{}" ? map : map.add("reverse", reverse));
  }
  out.close();
}

void write_demands(const Network& network, const std::vector<Demand>& demands, YamlWriter& out) {
  out.open("demands");
  for (const Demand& demand : demands) {
    YamlInline map = YamlInline::map();
    if (!demand.name.empty()) {
      map.add("name", demand.name);
    }
    map.add("from", network.node(demand.from).name);
    map.add("to", demand.to.size() == 1 ? network.node(demand.to.front()).name : name_list(network, demand.to));
    map.add("bandwidth", demand.bandwidth).add_if_set("max_delay", demand.max_delay);
    if (demand.protect) {
      map.add("protect", std::string(to_string(*demand.protect)));
    }
    out.item(demand.route.empty() ? map : map.add("route", name_list(network, demand.route)));
  }
  out.close();
}

}  // namespace

Rules read_rules(const YamlValue& value) {
  const YamlMap map =
      value.map({"label_space", "php", "max_stack", "metric", "extra_delay", "max_stretch", "stretch_by"});
  Rules rules;
  if (const auto space = map.optional("label_space")) {
    rules.label_space = space->parse(parse_label_space);
  }
  if (const auto php = map.optional("php")) {
    rules.php = php->boolean();
  }
  if (const auto depth = map.find("max_stack")) {
    rules.max_stack = depth->is_null() ? std::nullopt : depth->parse(parse_stack_limit);
  }
  if (const auto metric = map.optional("metric")) {
    rules.metric = metric->parse(parse_route_metric);
  }
  if (const auto delay = map.optional("extra_delay")) {
    rules.extra_delay = delay->parse(parse_delay_limit);
  }
  if (const auto stretch = map.optional("max_stretch")) {
    rules.max_stretch = stretch->parse(parse_stretch_limit);
  }
  if (const auto measure = map.optional("stretch_by")) {
    rules.stretch_by = measure->parse(parse_stretch_by);
  }
  return rules;
}

void add_distance_rules(YamlInline& map, const Rules& rules) {
  if (rules.metric != Rules{}.metric) {
    map.add("metric", to_string(rules.metric));
  }
  map.add_if_set("extra_delay", rules.extra_delay).add_if_set("max_stretch", rules.max_stretch);
  if (rules.stretch_by != Rules{}.stretch_by) {
    map.add("stretch_by", to_string(rules.stretch_by));
  }
}

void read_distances(const YamlMap& map, Link& link) {
  const ReadOptions defaults;
  read_amounts(map, Quantities(defaults), link);
}

std::optional<Position> read_position(const YamlMap& node) {
  if (!node.optional("lon") && !node.optional("lat")) {
    return std::nullopt;
  }
  return Position{node.required("lon").number(), node.required("lat").number()};
}

void read_project_file(Reading& reading, const YamlValue& root) {
  const YamlMap top = root.map({"name", "rules", "nodes", "links", "demands"});
  Network& network = reading.file.network;
  if (const auto name = top.find("name")) {
    network.name = read_name(*name);
  }
  if (const auto rules = top.optional("rules")) {
    network.rules = read_rules(*rules);
    reading.file.stack_limit_given = rules->open_map().find("max_stack").has_value();
  }
  for (const YamlValue& value : items(top, "nodes")) {
    reading.source.check_limit(value.line(), network.node_count() + 1, limits::nodes, "nodes");
    reading.source.at(value.line(), [&] { network.add_node(read_node(value, network)); });
  }
  read_links(items(top, "links"), reading);
  if (network.node_count() == 0 && top.optional("demands")) {
    reading.network_for_demands();
  }
  DemandBuilder demands = reading.demand_builder();
  const std::vector<YamlValue> listed = items(top, "demands");
  demands.reserve(listed.size());
  for (const YamlValue& value : listed) {
    demands.add(value.line(), read_demand(value, reading.quantities, demands));
  }
  reading.file.demands = demands.finish();
}

std::string write_yaml(const NetworkFile& file) {
  const Network& network = file.network;
  YamlWriter out;
  out.field("name", network.name);
  YamlInline rules = YamlInline::map().add("label_space", to_string(network.rules.label_space));
  rules.add("php", network.rules.php);
  if (file.stack_limit_given || network.rules.max_stack != Rules{}.max_stack) {
    rules.add("max_stack", network.rules.max_stack ? YamlInline(*network.rules.max_stack) : YamlInline(std::nullopt));
  }
  add_distance_rules(rules, network.rules);
  out.field("rules", rules);
  out.open("nodes");
  for (const NodeId id : network.node_ids()) {
    const Node& node = network.node(id);
    YamlInline map = YamlInline::map().add("name", node.name);
    map.add_if_set("max_labels", node.max_labels).add_if_set("converters", node.converters);
    if (node.position) {
      map.add(network.geographic ? "lon" : "x", node.position->lon);
      map.add(network.geographic ? "lat" : "y", node.position->lat);
    }
    out.item(map);
  }
  out.close();
  if (network.link_count() > 0) {
    write_links(network, out);
  }
  if (!file.demands.empty()) {
    write_demands(network, file.demands, out);
  }
  return out.text();
}

}  // namespace gmpls
