// An XML file, with errors that name their line. Nothing outside the file is ever read, and no entity is expanded but
// the standard ones.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include <pugixml.hpp>

#include "lib/formats/source.h"

namespace gmpls {

using XmlElement = pugi::xml_node;

/// Without its namespace prefix. Empty for what is not an element.
std::string_view name_of(XmlElement element);
std::string text_of(XmlElement element);

/// Each method throws FileError.
class Xml {
 public:
  /// `source` must outlive it.
  explicit Xml(const Source& source);

  XmlElement root() const { return document_.document_element(); }
  std::size_t line(XmlElement element) const { return source_.line_at(element.offset_debug()); }
  [[noreturn]] void fail(XmlElement element, std::string_view cause) const { source_.fail(line(element), cause); }

  std::string attribute(XmlElement element, const char* name) const;
  /// The one child of that name, or an empty element.
  XmlElement child(XmlElement parent, std::string_view name) const;
  std::string required_text(XmlElement parent, std::string_view name) const;
  /// Fails at a child that has none of these names.
  void allow_only(XmlElement parent, std::initializer_list<std::string_view> names) const;

  /// Calls `read` with each child, all of which must have this name, and its line.
  template <typename Read>
  void for_each(XmlElement parent, std::string_view name, Read&& read) const {
    allow_only(parent, {name});
    for (const XmlElement element : parent.children()) {
      if (element.type() == pugi::node_element) {
        const std::size_t at = line(element);
        source_.at(at, [&] { read(element, at); });
      }
    }
  }

 private:
  void check(XmlElement element, std::size_t depth) const;

  const Source& source_;
  /// A copy of the text, which the document cuts up and points into.
  std::string buffer_;
  pugi::xml_document document_;
};

}  // namespace gmpls
