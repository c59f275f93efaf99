// GNPy's topologies. Each ROADM is a node, and each chain of fibres and amplifiers from one to another is one
// direction of a link.
#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/readers.h"
#include "lib/formats/yaml.h"

namespace gmpls {
namespace {

class Gnpy {
 public:
  explicit Gnpy(Reading& reading) : reading_(reading), graph_(reading.source) {}

  void read(const YamlMap& top) {
    for (const YamlValue& value : top.required("elements").list()) {
      add_element(value);
    }
    for (const YamlValue& value : top.required("connections").list()) {
      connect(value.open_map());
    }
    add_nodes();
    for (const Element& element : elements_) {
      for (std::size_t next = 0; element.role == Role::node && next < element.next.size(); ++next) {
        follow(element, &elements_[element.next[next]]);
      }
    }
    for (const Element& element : elements_) {
      if (element.role == Role::line && !element.passed) {
        reading_.source.warn(element.line, fmt::format("dropped '{}', which no ROADM feeds", element.uid));
      }
    }
    reading_.file.network = graph_.build();
    if (const auto name = top.optional("network_name")) {
      name->parse(check_name);
      reading_.file.network.name = name->text();
    }
    reading_.note_unused("optical parameters");
  }

 private:
  enum class Role : std::uint8_t { node, add_drop, line };

  struct Element {
    std::size_t line = 0;
    std::string_view uid;
    bool roadm = false;
    Role role = Role::line;
    /// Named after its city.
    Node node;
    std::vector<std::size_t> next;
    bool passed = false;
  };

  void add_element(const YamlValue& value) {
    const YamlMap map = value.open_map();
    const std::vector<std::string> types{"Roadm", "Transceiver",        "Fiber", "RamanFiber", "Edfa",
                                         "Fused", "Multiband_amplifier"};
    const std::string type = lower_case(trim(map.required("type").view()));
    if (std::ranges::count(types, type, lower_case) == 0) {
      map.required("type").fail(unknown_name("element type", map.required("type").view(), types));
    }
    Element element{value.line(), map.required("uid").view(), type == "roadm",
                    type == "roadm" || type == "transceiver" ? Role::node : Role::line};
    const auto metadata = map.optional("metadata");
    if (const auto location = metadata ? metadata->open_map().optional("location") : std::nullopt) {
      const YamlMap place = location->open_map();
      element.node.name = place.optional("city") ? place.required("city").text() : "";
      const auto given = [&](std::string_view key) {
        return place.optional(key) && !place.required(key).view().empty();
      };
      if (given("longitude") && given("latitude")) {
        element.node.position = {place.required("longitude").number(), place.required("latitude").number()};
      }
    }
    if (const auto [taken, added] = positions_.emplace(element.uid, elements_.size()); !added) {
      value.fail(fmt::format("the uid '{}' is also on line {}", element.uid, elements_[taken->second].line));
    }
    elements_.push_back(std::move(element));
  }

  std::size_t position_of(const YamlValue& uid) const {
    const auto found = positions_.find(uid.view());
    if (found == positions_.end()) {
      std::vector<std::string> uids(elements_.size());
      std::ranges::transform(elements_, uids.begin(), [](const Element& element) { return std::string(element.uid); });
      uid.fail(unknown_name("element", uid.view(), uids));
    }
    return found->second;
  }

  void connect(const YamlMap& connection) {
    Element& from = elements_[position_of(connection.required("from_node"))];
    from.next.push_back(position_of(connection.required("to_node")));
    // A transceiver at a ROADM is part of that node. One at the end of a line is a node itself.
    Element& to = elements_[from.next.back()];
    if (Element& other = from.roadm ? to : from; from.roadm != to.roadm && other.role == Role::node) {
      other.role = Role::add_drop;
    }
  }

  void add_nodes() {
    std::map<std::string, std::size_t> in_city;
    for (const Element& element : elements_) {
      in_city[element.node.name] += element.role == Role::node ? 1 : 0;
    }
    for (Element& element : elements_) {
      if (element.role == Role::node) {
        const bool alone = !trim(element.node.name).empty() && in_city[element.node.name] == 1;
        element.node.name = alone ? element.node.name : std::string(element.uid);
        graph_.add_node(element.line, element.uid, element.node);
      }
    }
  }

  void follow(const Element& start, Element* at) {
    const std::size_t line = at->line;
    const bool local = at->role == Role::add_drop;
    while (at->role == Role::line) {
      if (std::exchange(at->passed, true) || at->next.size() > 1) {
        reading_.source.fail(at->line, fmt::format("lines join or split at '{}', which is not a ROADM", at->uid));
      }
      if (at->next.empty()) {
        break;
      }
      at = &elements_[at->next.front()];
    }
    if (at->role == Role::node) {
      graph_.add_edge({line, std::string(start.uid), std::string(at->uid), /*directed=*/true});
    } else if (!local) {
      reading_.source.warn(at->line, fmt::format("dropped the line from '{}' that ends at '{}'", start.uid, at->uid));
    }
  }

  Reading& reading_;
  GraphBuilder graph_;
  std::vector<Element> elements_;
  std::unordered_map<std::string_view, std::size_t> positions_;
};

}  // namespace

void read_gnpy(Reading& reading, const YamlMap& top) { Gnpy(reading).read(top); }

}  // namespace gmpls
