// Net2Plan's .n2p designs. The first version has one unnamed layer and counts nodes by position; later ones give
// everything an id. Each link is one direction.
#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "lib/formats/escape.h"
#include "lib/formats/readers.h"
#include "lib/formats/xml.h"

namespace gmpls {
namespace {

/// The first of these attributes that the element has, or nothing.
std::string any_attribute(XmlElement element, std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const auto found = element.attribute(name); !found.empty()) {
      return std::string(trim(without_entities(found.value())));
    }
  }
  return {};
}

class Net2Plan {
 public:
  Net2Plan(Reading& reading, const Xml& xml) : reading_(reading), xml_(xml), graph_(reading.graph_builder()) {}

  void read() {
    const XmlElement root = xml_.root();
    const XmlElement layer = choose_layer();
    const XmlElement physical = xml_.child(root, "physicalTopology");
    reading_.coordinates = Coordinates::unspecified;
    each(physical.empty() ? root : physical, "node", [&](XmlElement node, std::size_t line) { add_node(node, line); });
    std::uint32_t group = 0;
    each(root, "srg", [&](XmlElement risk, std::size_t) {
      for (const std::uint32_t link : parse_whole_numbers(risk.attribute("links").value())) {
        risks_[std::to_string(link)].push_back(group);
      }
      ++group;
    });
    const auto capacity_unit = unit_of(layer, "linkCapacityUnitsName");
    each(layer.empty() ? physical : layer, "link",
         [&](XmlElement link, std::size_t line) { add_link(link, line, capacity_unit); });
    Network& network = reading_.file.network = graph_.build();
    network.name = any_attribute(root, {"name"});
    reading_.source.at(xml_.line(root), [&] { check_name(network.name); });
    read_demands_of(layer.empty() ? xml_.child(root, "demandSet") : layer);
    if (network.link_count() == 0 && !reading_.file.demands.empty()) {
      reading_.network_for_demands();
    }
    if (!xml_.child(layer, "sourceRouting").first_child().empty() || !xml_.child(root, "routingInfo").empty()) {
      reading_.note_unused("routes");
    }
  }

 private:
  template <typename Read>
  void each(XmlElement parent, const char* name, Read&& read) const {
    for (const XmlElement element : parent.children(name)) {
      const std::size_t line = xml_.line(element);
      reading_.source.at(line, [&] { read(element, line); });
    }
  }

  XmlElement choose_layer() const {
    const std::string& wanted = reading_.options.layer;
    std::vector<std::string> names;
    XmlElement chosen = wanted.empty() ? xml_.root().child("layer") : XmlElement();
    for (const XmlElement layer : xml_.root().children("layer")) {
      names.push_back(any_attribute(layer, {"name"}));
      if (wanted.empty() ? layer.attribute("isDefaultLayer").as_bool() : names.back() == wanted) {
        chosen = layer;
      }
    }
    if (chosen.empty() && !wanted.empty() && !names.empty()) {
      reading_.source.fail(0, fmt::format("there is no layer '{}'; the layers are {}", wanted, fmt::join(names, ", ")));
    }
    if (names.size() > 1 && wanted.empty()) {
      reading_.source.warn(xml_.line(chosen), fmt::format("read the layer '{}'; --layer chooses among {}",
                                                          any_attribute(chosen, {"name"}), fmt::join(names, ", ")));
    }
    return chosen;
  }

  std::optional<Rate> unit_of(XmlElement layer, const char* attribute) const {
    const std::string name = any_attribute(layer, {attribute});
    const auto unit =
        name.empty() ? std::nullopt : reading_.source.at(xml_.line(layer), [&] { return rate_unit(name); });
    if (!unit && !name.empty()) {
      reading_.source.warn(xml_.line(layer),
                           fmt::format("the unit '{}' is not a rate, so its values were read as bare numbers", name));
    }
    return unit;
  }

  void add_node(XmlElement element, std::size_t line) {
    Node node{any_attribute(element, {"name"})};
    if (const std::string x = any_attribute(element, {"xCoord"}); !x.empty()) {
      node.position = {parse_number(x), parse_number(xml_.attribute(element, "yCoord"))};
    }
    const std::string id = any_attribute(element, {"id"});
    graph_.add_node(line, id.empty() ? std::to_string(nodes_) : id, std::move(node));
    ++nodes_;
  }

  void add_link(XmlElement link, std::size_t line, std::optional<Rate> unit) {
    GraphBuilder::Edge edge{line, xml_.attribute(link, "originNodeId"), xml_.attribute(link, "destinationNodeId"),
                            /*directed=*/true};
    // A design that is still to be dimensioned has capacities of zero.
    const std::string capacity = any_attribute(link, {"capacity", "linkCapacityInErlangs"});
    if (!capacity.empty() && parse_number(capacity) != 0 && parse_number(capacity) < unlimited) {
      edge.capacity = reading_.quantities.capacity(line, capacity, unit);
    }
    if (const std::string length = any_attribute(link, {"lengthInKm", "linkLengthInKm"}); !length.empty()) {
      edge.length = reading_.quantities.length(length, 1);
    }
    constexpr double usual_km_per_second = 200'000;
    const std::string speed = any_attribute(link, {"propagationSpeedInKmPerSecond"});
    if (edge.length && !speed.empty() && parse_number(speed) >= 1 && parse_number(speed) != usual_km_per_second) {
      edge.delay = reading_.quantities.delay(fmt::format("{}s", *edge.length / parse_number(speed)));
    }
    edge.srlgs = risks_[any_attribute(link, {"id"})];
    if (!link.attribute("isUp").as_bool(true)) {
      reading_.source.warn(line, "this link is marked as down, and was read like any other");
    }
    graph_.add_edge(std::move(edge));
  }

  void read_demands_of(XmlElement holder) {
    DemandBuilder demands = reading_.demand_builder();
    const Network& own = reading_.file.network;
    // A traffic matrix has no nodes, or calls them "Node 0" and so on, and is meant for any network of its size.
    const bool by_position = own.link_count() == 0 && reading_.given_network != nullptr &&
                             (own.node_count() == 0 || !demands.find_node(own.node(NodeId{0}).name));
    const std::vector<NodeId> order = nodes_in_order(demands.network());
    if (by_position && own.node_count() != 0 && own.node_count() != order.size()) {
      reading_.source.fail(
          0, fmt::format("this traffic is between {} nodes, and the network has {}", own.node_count(), order.size()));
    }
    if (by_position) {
      reading_.source.warn(0, "the file does not name the network's nodes, so they were taken in the network's order");
    }
    const auto node = [&](const std::string& id) {
      if (own.node_count() == 0) {
        reading_.network_for_demands();
        return order[parse_integer(id, 0, std::ssize(order) - 1)];
      }
      return by_position ? order[raw(graph_.node_with_id(id))] : demands.node(own.node(graph_.node_with_id(id)).name);
    };
    const auto unit = unit_of(holder, "demandTrafficUnitsName");
    const auto add = [&](XmlElement demand, std::size_t line) {
      const NodeId from = node(xml_.attribute(demand, "ingressNodeId"));
      const Rate rate =
          reading_.quantities.traffic(line, any_attribute(demand, {"offeredTraffic", "offeredTrafficInErlangs"}), unit);
      const std::string latency = any_attribute(demand, {"maximumAcceptableE2EWorstCaseLatencyInMs"});
      std::optional<double> max_delay;
      if (!latency.empty() && parse_number(latency) > 0 && parse_number(latency) < unlimited) {
        max_delay = reading_.quantities.delay(latency, 1);
      }
      if (demand.attribute("egressNodeIds").empty()) {
        demands.add_traffic(line, from, node(xml_.attribute(demand, "egressNodeId")), rate, {}, max_delay);
        return;
      }
      Demand tree{.from = from, .bandwidth = rate, .max_delay = max_delay};
      for (const std::uint32_t leaf : parse_whole_numbers(xml_.attribute(demand, "egressNodeIds"))) {
        tree.to.push_back(node(std::to_string(leaf)));
      }
      demands.add(line, std::move(tree));
    };
    for (const char* name : {"demand", "demandEntry", "multicastDemand"}) {
      each(holder, name, add);
    }
    reading_.file.demands = demands.finish();
  }

  /// Net2Plan writes the greatest number that Java has for no limit.
  static constexpr double unlimited = 1e300;

  Reading& reading_;
  const Xml& xml_;
  GraphBuilder graph_;
  std::size_t nodes_ = 0;
  /// By the id of a link.
  std::map<std::string, std::vector<std::uint32_t>> risks_;
};

}  // namespace

bool is_net2plan(const Xml& xml) {
  const XmlElement root = xml.root();
  return name_of(root) == "network" && root.child("networkStructure").empty() &&
         std::ranges::any_of(std::initializer_list<const char*>{"layer", "physicalTopology", "demandSet"},
                             [&](const char* name) { return !root.child(name).empty(); });
}

void read_net2plan(Reading& reading, const Xml& xml) { Net2Plan(reading, xml).read(); }

}  // namespace gmpls
