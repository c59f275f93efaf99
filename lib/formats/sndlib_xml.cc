// SNDlib's XML form.
#include "lib/formats/escape.h"
#include "lib/formats/sndlib.h"
#include "lib/formats/xml.h"

namespace gmpls {
namespace {

void read_sndlib_link(Reading& reading, const Xml& xml, SndlibModel& model, XmlElement link, std::size_t line) {
  xml.allow_only(link, {"source", "target", "routingCost", "setupCost", "preInstalledModule", "additionalModules"});
  const XmlElement installed = xml.child(link, "preInstalledModule");
  const auto note_cost = [&](XmlElement cost, std::string_view field) {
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

}  // namespace

void read_sndlib_xml(Reading& reading, const Xml& xml) {
  SndlibModel model(reading);
  xml.allow_only(xml.root(), {"meta", "networkStructure", "demands"});
  if (const XmlElement unit = xml.child(xml.child(xml.root(), "meta"), "unit")) {
    reading.source.at(xml.line(unit), [&] { model.set_unit(xml.line(unit), text_of(unit)); });
  }
  const XmlElement structure = xml.child(xml.root(), "networkStructure");
  xml.allow_only(structure, {"nodes", "links"});
  if (std::string_view(xml.child(structure, "nodes").attribute("coordinatesType").value()) == "pixel") {
    reading.coordinates = Coordinates::drawing;
  }
  xml.for_each(xml.child(structure, "nodes"), "node", [&](XmlElement node, std::size_t line) {
    const XmlElement place = xml.child(node, "coordinates");
    model.add_node(line, xml.attribute(node, "id"), text_of(xml.child(place, "x")), text_of(xml.child(place, "y")));
  });
  xml.for_each(xml.child(structure, "links"), "link",
               [&](XmlElement link, std::size_t line) { read_sndlib_link(reading, xml, model, link, line); });
  xml.for_each(xml.child(xml.root(), "demands"), "demand", [&](XmlElement demand, std::size_t line) {
    xml.allow_only(demand, {"source", "target", "routingUnit", "demandValue", "maxPathLength", "admissiblePaths"});
    if (!xml.child(demand, "admissiblePaths").empty()) {
      reading.note_unused("admissible paths");
    }
    model.add_demand(line, without_entities(demand.attribute("id").value()), xml.required_text(demand, "source"),
                     xml.required_text(demand, "target"), text_of(xml.child(demand, "routingUnit")),
                     xml.required_text(demand, "demandValue"), text_of(xml.child(demand, "maxPathLength")));
  });
  model.finish();
}

}  // namespace gmpls
