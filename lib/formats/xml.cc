// The XML formats: GraphML, and SNDlib's. Nothing outside the file is ever read, and no entity is expanded but the
// standard ones.
#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include <fmt/core.h>
#include <pugixml.hpp>

#include "lib/formats/attributes.h"
#include "lib/formats/escape.h"
#include "lib/formats/limits.h"
#include "lib/formats/reserve.h"
#include "lib/formats/sndlib.h"

namespace gmpls {
namespace {

using Element = pugi::xml_node;

/// Without its namespace prefix. Empty for what is not an element.
std::string_view name_of(Element element) {
  const std::string_view name = element.type() == pugi::node_element ? element.name() : "";
  return name.substr(name.find(':') + 1);
}

std::string text_of(Element element) {
  std::string text = without_entities(element.value());
  for (const Element part : element.children()) {
    if (part.type() == pugi::node_element) {
      continue;
    }
    text += part.type() == pugi::node_cdata ? part.value() : without_entities(part.value());
  }
  return std::string(trim(text));
}

class Xml {
 public:
  explicit Xml(const Source& source) : source_(source) {
    reserve_large(buffer_, source.text().size());
    buffer_.append(source.text());
    // Entities are replaced later, by the rules that GML has too.
    const auto result = document_.load_buffer_inplace(
        buffer_.data(), buffer_.size(), pugi::parse_cdata | pugi::parse_doctype | pugi::parse_embed_pcdata,
        pugi::encoding_utf8);
    if (!result) {
      source.fail(source.line_at(result.offset),
                  fmt::format("this is not valid XML: {}", lower_case(result.description())));
    }
    for (const Element top : document_.children()) {
      if (top.type() == pugi::node_doctype && std::string_view(top.value()).find("<!ENTITY") != std::string::npos) {
        fail(top, "the file declares entities of its own, which are not read; write their text out");
      }
      if (top.type() == pugi::node_element && top != root()) {
        fail(top, "a second XML document starts here; a file may hold only one");
      }
    }
    check(root(), 1);
  }

  Element root() const { return document_.document_element(); }
  std::size_t line(Element element) const { return source_.line_at(element.offset_debug()); }
  [[noreturn]] void fail(Element element, std::string_view cause) const { source_.fail(line(element), cause); }

  std::string attribute(Element element, const char* name) const {
    const auto found = element.attribute(name);
    if (found.empty()) {
      fail(element, fmt::format("<{}> lacks its '{}'", name_of(element), name));
    }
    return without_entities(found.value());
  }

  /// The one child of that name, or an empty element.
  Element child(Element parent, std::string_view name) const {
    Element found;
    for (const Element element : parent.children()) {
      if (name_of(element) == name && !std::exchange(found, element).empty()) {
        fail(element, fmt::format("<{}> is repeated; <{}> may hold only one", name, name_of(parent)));
      }
    }
    return found;
  }

  std::string required_text(Element parent, std::string_view name) const {
    std::string text = text_of(child(parent, name));
    if (text.empty()) {
      fail(parent, fmt::format("<{}> lacks its <{}>", name_of(parent), name));
    }
    return text;
  }

  /// Fails at a child that has none of these names.
  void allow_only(Element parent, std::initializer_list<std::string_view> names) const {
    for (const Element element : parent.children()) {
      if (const auto name = name_of(element); !name.empty() && std::ranges::find(names, name) == names.end()) {
        fail(element, unknown_name("element", name, std::vector<std::string>(names.begin(), names.end())));
      }
    }
  }

  /// Calls `read` with each child, all of which must have this name, and its line.
  template <typename Read>
  void for_each(Element parent, std::string_view name, Read&& read) const {
    allow_only(parent, {name});
    for (const Element element : parent.children()) {
      if (element.type() == pugi::node_element) {
        const std::size_t at = line(element);
        source_.at(at, [&] { read(element, at); });
      }
    }
  }

 private:
  void check(Element element, std::size_t depth) const {
    if (depth > limits::nesting) {
      source_.check_limit(line(element), depth, limits::nesting, "levels of nesting");
    }
    if (element.first_attribute() != element.last_attribute()) {
      std::set<std::string_view> names;
      for (const auto attribute : element.attributes()) {
        if (!names.insert(attribute.name()).second) {
          fail(element, fmt::format("the attribute '{}' is repeated", attribute.name()));
        }
      }
    }
    for (const Element inner : element.children()) {
      if (inner.type() == pugi::node_element) {
        check(inner, depth + 1);
      }
    }
  }

  const Source& source_;
  /// A copy of the text, which the document cuts up and points into.
  std::string buffer_;
  pugi::xml_document document_;
};

void read_sndlib_link(Reading& reading, const Xml& xml, SndlibModel& model, Element link, std::size_t line) {
  xml.allow_only(link, {"source", "target", "routingCost", "setupCost", "preInstalledModule", "additionalModules"});
  const Element installed = xml.child(link, "preInstalledModule");
  const auto note_cost = [&](Element cost, std::string_view field) {
    if (!cost.empty() && parse_number(text_of(cost), DecimalMark::point) != 0) {
      reading.note_unused(field);
    }
  };
  note_cost(xml.child(installed, "cost"), "link capacity cost");
  note_cost(xml.child(link, "routingCost"), "link routing cost");
  note_cost(xml.child(link, "setupCost"), "link setup cost");
  if (!xml.child(link, "additionalModules").first_child().empty()) {
    reading.note_unused("link modules");
  }
  model.add_link(line, xml.required_text(link, "source"), xml.required_text(link, "target"),
                 installed.empty() ? "" : xml.required_text(installed, "capacity"));
}

void read_sndlib(Reading& reading, const Xml& xml) {
  SndlibModel model(reading);
  xml.allow_only(xml.root(), {"meta", "networkStructure", "demands"});
  if (const Element unit = xml.child(xml.child(xml.root(), "meta"), "unit")) {
    reading.source.at(xml.line(unit), [&] { model.set_unit(xml.line(unit), text_of(unit)); });
  }
  const Element structure = xml.child(xml.root(), "networkStructure");
  xml.allow_only(structure, {"nodes", "links"});
  xml.for_each(xml.child(structure, "nodes"), "node", [&](Element node, std::size_t line) {
    const Element place = xml.child(node, "coordinates");
    model.add_node(line, xml.attribute(node, "id"), text_of(xml.child(place, "x")), text_of(xml.child(place, "y")));
  });
  xml.for_each(xml.child(structure, "links"), "link",
               [&](Element link, std::size_t line) { read_sndlib_link(reading, xml, model, link, line); });
  xml.for_each(xml.child(xml.root(), "demands"), "demand", [&](Element demand, std::size_t line) {
    xml.allow_only(demand, {"source", "target", "routingUnit", "demandValue", "maxPathLength", "admissiblePaths"});
    if (!xml.child(demand, "admissiblePaths").empty()) {
      reading.note_unused("admissible paths");
    }
    model.add_demand(line, without_entities(demand.attribute("id").value()), xml.required_text(demand, "source"),
                     xml.required_text(demand, "target"), xml.required_text(demand, "demandValue"),
                     text_of(xml.child(demand, "maxPathLength")));
  });
  model.finish();
}

class GraphMl {
 public:
  GraphMl(Reading& reading, const Xml& xml) : reading_(reading), xml_(xml), graph_(reading) {}

  void read() {
    for (const Element key : xml_.root().children()) {
      if (name_of(key) == "key") {
        read_key(key);
      }
    }
    const Element graph = xml_.child(xml_.root(), "graph");
    xml_.allow_only(graph, {"node", "edge", "data", "desc"});
    const bool directed = std::string_view(graph.attribute("edgedefault").value()) == "directed";
    for (const Element element : graph.children()) {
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
    graph_.finish(attributes(graph));
  }

 private:
  void read_key(Element key) {
    const std::string id = xml_.attribute(key, "id");
    const std::string name = without_entities(key.attribute("attr.name").as_string(id.c_str()));
    if (!key_names_.emplace(id, name).second) {
      xml_.fail(key, fmt::format("the key '{}' is repeated", id));
    }
    reading_.source.check_limit(xml_.line(key), key_names_.size(), limits::attributes, "keys");
    if (const Element value = xml_.child(key, "default")) {
      defaults_.emplace_back(key.attribute("for").as_string("all"), Attribute{name, text_of(value), xml_.line(key)});
    }
  }

  Attributes attributes(Element owner) const {
    Attributes found;
    Attributes fallbacks;
    for (const Element data : owner.children()) {
      if (name_of(data) != "data") {
        continue;
      }
      const std::string key = xml_.attribute(data, "key");
      const auto name = key_names_.find(key);
      found.push_back({name == key_names_.end() ? key : name->second, text_of(data), xml_.line(data)});
      reading_.source.check_limit(found.back().line, found.size(), limits::attributes, "attributes");
      // yEd keeps a node's label inside its drawing.
      if (const Element label = data.find_node([](Element inner) { return name_of(inner) == "NodeLabel"; })) {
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
  /// With the kind of element that each is for.
  std::vector<std::pair<std::string, Attribute>> defaults_;
};

}  // namespace

void read_xml(Reading& reading) {
  const Xml xml(reading.source);
  if (name_of(xml.root()) == "graphml") {
    reading.file.format = "graphml";
    GraphMl(reading, xml).read();
  } else if (name_of(xml.root()) == "network") {
    reading.file.format = "sndlib-xml";
    read_sndlib(reading, xml);
  } else {
    xml.fail(xml.root(),
             fmt::format("<{}> is neither GraphML's <graphml> nor SNDlib's <network>{}", name_of(xml.root()),
                         lower_case(name_of(xml.root())) == "html" ? "; this is a web page" : ""));
  }
}

}  // namespace gmpls
