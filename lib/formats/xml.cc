#include "lib/formats/xml.h"

#include <algorithm>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/escape.h"
#include "lib/formats/limits.h"
#include "lib/formats/reserve.h"
#include "lib/network/number.h"

namespace gmpls {

std::string_view name_of(XmlElement element) {
  const std::string_view name = element.type() == pugi::node_element ? element.name() : "";
  return name.substr(name.find(':') + 1);
}

std::string text_of(XmlElement element) {
  std::string text = without_entities(element.value());
  for (const XmlElement part : element.children()) {
    if (part.type() == pugi::node_element) {
      continue;
    }
    text += part.type() == pugi::node_cdata ? part.value() : without_entities(part.value());
  }
  return std::string(trim(text));
}

Xml::Xml(const Source& source) : source_(source) {
  reserve_large(buffer_, source.text().size());
  buffer_.append(source.text());
  // Entities are replaced later, by the rules that GML has too.
  const auto result = document_.load_buffer_inplace(buffer_.data(), buffer_.size(),
                                                    pugi::parse_cdata | pugi::parse_doctype | pugi::parse_embed_pcdata,
                                                    pugi::encoding_utf8);
  if (!result) {
    source.fail(source.line_at(result.offset),
                fmt::format("this is not valid XML: {}", lower_case(result.description())));
  }
  for (const XmlElement top : document_.children()) {
    if (top.type() == pugi::node_doctype && std::string_view(top.value()).find("<!ENTITY") != std::string::npos) {
      fail(top, "the file declares entities of its own, which are not read; write their text out");
    }
    if (top.type() == pugi::node_element && top != root()) {
      fail(top, "a second XML document starts here; a file may hold only one");
    }
  }
  check(root(), 1);
}

std::string Xml::attribute(XmlElement element, const char* name) const {
  const auto found = element.attribute(name);
  if (found.empty()) {
    fail(element, fmt::format("<{}> lacks its '{}'", name_of(element), name));
  }
  return without_entities(found.value());
}

XmlElement Xml::child(XmlElement parent, std::string_view name) const {
  XmlElement found;
  for (const XmlElement element : parent.children()) {
    if (name_of(element) == name && !std::exchange(found, element).empty()) {
      fail(element, fmt::format("<{}> is repeated; <{}> may hold only one", name, name_of(parent)));
    }
  }
  return found;
}

std::string Xml::required_text(XmlElement parent, std::string_view name) const {
  std::string text = text_of(child(parent, name));
  if (text.empty()) {
    fail(parent, fmt::format("<{}> lacks its <{}>", name_of(parent), name));
  }
  return text;
}

void Xml::allow_only(XmlElement parent, std::initializer_list<std::string_view> names) const {
  for (const XmlElement element : parent.children()) {
    if (const auto name = name_of(element); !name.empty() && std::ranges::find(names, name) == names.end()) {
      fail(element, unknown_name("element", name, std::vector<std::string>(names.begin(), names.end())));
    }
  }
}

void Xml::check(XmlElement element, std::size_t depth) const {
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
  for (const XmlElement inner : element.children()) {
    if (inner.type() == pugi::node_element) {
      check(inner, depth + 1);
    }
  }
}

}  // namespace gmpls
