// A name stays text wherever it is written. Each place has one function: these, printable() in text.h for terminals
// and logs, csv_row() in csv.h, and YamlInline in yaml_writer.h.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace gmpls {

/// For the text, or a quoted attribute, of HTML, SVG or XML.
std::string markup(std::string_view text);

/// A quoted Graphviz string.
std::string dot_string(std::string_view text);

/// One part of a path, or the name of a namespace: ASCII letters, digits, '_' and '-', at most `most_bytes` long (and
/// that at least 18). A name that had to be changed ends in a hash of the original, to keep it apart from others.
std::string file_safe(std::string_view name, std::size_t most_bytes = 64);

/// With character references such as &amp;, &#233; and &eacute; replaced. Any other '&' stays as it is.
std::string without_entities(std::string_view text);

}  // namespace gmpls
