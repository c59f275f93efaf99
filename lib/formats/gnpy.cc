// GNPy's topologies and requests in JSON, plain or in their YANG form. Each ROADM is a node, and each chain of fibres
// and amplifiers from one to another is one direction of a link.
#include "lib/formats/gnpy.h"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/yaml.h"
#include "lib/network/units.h"

namespace gmpls {
namespace {

/// YANG writes a key or an identity as "module:name".
std::string_view without_module(std::string_view name) { return name.substr(name.find(':') + 1); }

/// The mapping that holds `key`: the root, or one that YANG's containers wrap.
std::optional<YamlMap> holder_of(const YamlValue& value, std::string_view key) {
  if (value.open_map().find(key)) {
    return value.open_map();
  }
  for (const auto& [name, inner] : value.entries()) {
    if (auto found = name.view().starts_with("gnpy-") && inner.is_map() ? holder_of(inner, key) : std::nullopt) {
      return found;
    }
  }
  return std::nullopt;
}

void read_requests(Reading& reading, const YamlValue& list) {
  GnpyRequests requests(reading);
  for (const YamlValue& value : list.list()) {
    const YamlMap map = value.open_map();
    const YamlValue rate =
        map.required("path-constraints").open_map().required("te-bandwidth").open_map().required("path_bandwidth");
    const auto id = map.optional("request-id");
    const auto both = map.optional("bidirectional");
    reading.source.at(value.line(), [&] {
      requests.add({.line = value.line(),
                    .id = id ? id->view() : "",
                    .from = map.required("source").view(),
                    .to = map.required("destination").view(),
                    .bandwidth = reading.quantities.traffic(value.line(), rate.view(), Rate{1}),
                    .bidirectional = both && both->boolean(),
                    .constrained = map.optional("explicit-route-objects").has_value()});
    });
  }
  requests.finish();
}

class Gnpy {
 public:
  explicit Gnpy(Reading& reading) : reading_(reading), graph_(reading.graph_builder()) {}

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
    /// In km, and absent for a fibre that gives none.
    std::optional<double> length = 0;
  };

  std::optional<double> fibre_length(const YamlMap& fibre) const {
    const auto parameters = fibre.optional("params");
    const auto length = parameters ? parameters->open_map().optional("length") : std::nullopt;
    if (!length) {
      return std::nullopt;
    }
    const auto named = parameters->open_map().optional("length_units");
    const auto unit = named ? length_unit(without_module(named->view())) : std::nullopt;
    if (named && !unit) {
      named->fail(fmt::format("unknown unit '{}'; use km or m", named->view()));
    }
    return length->parse([&](std::string_view text) { return reading_.quantities.length(text, unit); });
  }

  void add_element(const YamlValue& value) {
    const YamlMap map = value.open_map();
    const std::vector<std::string> types{"Roadm", "Transceiver",        "Fiber", "RamanFiber", "Edfa",
                                         "Fused", "Multiband_amplifier"};
    const std::string type = lower_case(without_module(trim(map.required("type").view())));
    if (std::ranges::count(types, type, lower_case) == 0) {
      map.required("type").fail(unknown_name("element type", map.required("type").view(), types));
    }
    Element element{value.line(), map.required("uid").view(), type == "roadm",
                    type == "roadm" || type == "transceiver" ? Role::node : Role::line};
    if (type.ends_with("fiber")) {
      element.length = fibre_length(map);
    }
    const auto metadata = map.optional("metadata");
    if (const auto location = metadata ? metadata->open_map().optional("location") : std::nullopt) {
      const YamlMap place = location->open_map();
      // YANG writes an empty value as [null].
      const auto given = [&](std::string_view key) {
        return place.optional(key) && !place.required(key).is_list() && !place.required(key).view().empty();
      };
      element.node.name = given("city") ? place.required("city").text() : "";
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
    std::optional<double> length = 0;
    while (at->role == Role::line) {
      length = length && at->length ? std::optional(*length + *at->length) : std::nullopt;
      if (std::exchange(at->passed, true) || at->next.size() > 1) {
        reading_.source.fail(at->line, fmt::format("lines join or split at '{}', which is not a ROADM", at->uid));
      }
      if (at->next.empty()) {
        break;
      }
      at = &elements_[at->next.front()];
    }
    if (at->role == Role::node) {
      graph_.add_edge({.line = line,
                       .from = std::string(start.uid),
                       .to = std::string(at->uid),
                       .directed = true,
                       .length = length});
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

NodeId GnpyRequests::node(std::string_view name) {
  const bool prefixed = lower_case(name.substr(0, 3)) == "trx" && name.size() > 4;
  const std::string site(prefixed ? trim(name.substr(name.find_first_of(" _-") == 3 ? 4 : 3)) : name);
  for (const std::string& candidate : {std::string(name), site, "roadm " + site, "roadm_" + site, "roadm" + site}) {
    if (const auto id = demands_.find_node(candidate)) {
      return *id;
    }
  }
  return demands_.node(site);
}

void GnpyRequests::add(const Request& request) {
  const NodeId from = node(request.from);
  const NodeId to = node(request.to);
  demands_.add_traffic(request.line, from, to, request.bandwidth, request.id);
  if (request.bidirectional) {
    demands_.add_traffic(request.line, to, from, request.bandwidth,
                         request.id.empty() ? "" : fmt::format("{}-back", request.id));
  }
  if (request.constrained && !std::exchange(warned_of_constraints_, true)) {
    reading_.source.warn(request.line, "the requests' constraints on their routes are not applied");
  }
}

bool is_gnpy(const YamlValue& root) {
  return std::ranges::any_of(root.entries(), [](const auto& entry) {
    const std::string_view key = entry.first.view();
    return key == "elements" || key == "connections" || key == "path-request" || key == "Edfa" ||
           key.starts_with("gnpy-");
  });
}

void read_gnpy(Reading& reading, const YamlValue& root) {
  const auto elements = holder_of(root, "elements");
  const auto topology = elements ? elements : holder_of(root, "connections");
  const auto services = holder_of(root, "path-request");
  if (!topology && !services) {
    reading.source.fail(0,
                        "this GNPy file has neither a topology nor requests: it is of equipment, settings or results");
  }
  if (topology) {
    Gnpy(reading).read(*topology);
  } else {
    reading.network_for_demands();
  }
  if (services) {
    read_requests(reading, services->required("path-request"));
    if (services->optional("synchronization")) {
      reading.source.warn(0, "requests that should be disjoint are not kept apart");
    }
  }
}

}  // namespace gmpls
