// GraphML, as the Topology Zoo, networkx and yEd write it.
#include <algorithm>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/attributes.h"
#include "lib/formats/escape.h"
#include "lib/formats/limits.h"
#include "lib/formats/xml.h"

namespace gmpls {
namespace {

class GraphMl {
 public:
  GraphMl(Reading& reading, const Xml& xml) : reading_(reading), xml_(xml), graph_(reading) {}

  void read() {
    for (const XmlElement key : xml_.root().children()) {
      if (name_of(key) == "key") {
        read_key(key);
      }
    }
    const XmlElement graph = xml_.child(xml_.root(), "graph");
    xml_.allow_only(graph, {"node", "edge", "data", "desc"});
    const bool directed = std::string_view(graph.attribute("edgedefault").value()) == "directed";
    graph_.describe(attributes(graph));
    for (const XmlElement element : graph.children()) {
      const std::size_t line = xml_.line(element);
      if (name_of(element) == "node") {
        if (!xml_.child(element, "graph").empty()) {
          xml_.fail(element, "this node holds a graph of its own; ungroup it first");
        }
        graph_.add_node(line, xml_.attribute(element, "id"), attributes(element));
      } else if (name_of(element) == "edge") {
        graph_.add_edge({line, xml_.attribute(element, "source"), xml_.attribute(element, "target"),
                         element.attribute("directed").as_bool(directed)},
                        attributes(element));
      }
    }
    graph_.finish();
  }

 private:
  void read_key(XmlElement key) {
    const std::string id = xml_.attribute(key, "id");
    const std::string name = without_entities(key.attribute("attr.name").as_string(id.c_str()));
    if (!key_names_.emplace(id, name).second) {
      xml_.fail(key, fmt::format("the key '{}' is repeated", id));
    }
    reading_.source.check_limit(xml_.line(key), key_names_.size(), limits::attributes, "keys");
    if (const XmlElement value = xml_.child(key, "default")) {
      defaults_.emplace_back(key.attribute("for").as_string("all"), Attribute{name, text_of(value), xml_.line(key)});
    }
  }

  Attributes attributes(XmlElement owner) const {
    Attributes found;
    Attributes fallbacks;
    for (const XmlElement data : owner.children()) {
      if (name_of(data) != "data") {
        continue;
      }
      const std::string key = xml_.attribute(data, "key");
      const auto name = key_names_.find(key);
      found.push_back({name == key_names_.end() ? key : name->second, text_of(data), xml_.line(data)});
      reading_.source.check_limit(found.back().line, found.size(), limits::attributes, "attributes");
      // yEd keeps a node's label inside its drawing.
      if (const XmlElement label = data.find_node([](XmlElement inner) { return name_of(inner) == "NodeLabel"; })) {
        fallbacks.push_back({"label", text_of(label), found.back().line});
      }
    }
    for (const auto& [domain, attribute] : defaults_) {
      if (domain == name_of(owner) || domain == "all") {
        fallbacks.push_back(attribute);
      }
    }
    for (Attribute& fallback : fallbacks) {
      if (std::ranges::find(found, fallback.key, &Attribute::key) == found.end()) {
        found.push_back(std::move(fallback));
      }
    }
    return found;
  }

  Reading& reading_;
  const Xml& xml_;
  AttributedGraph graph_;
  std::map<std::string, std::string> key_names_;
  /// The attributes' default values, each with the kind of element that it is for.
  std::vector<std::pair<std::string, Attribute>> defaults_;
};

}  // namespace

void read_graphml(Reading& reading, const Xml& xml) { GraphMl(reading, xml).read(); }

}  // namespace gmpls
