// GML, GraphML and node-link JSON all hang named attributes on nodes and edges, under the same few conventions.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "lib/formats/readers.h"

namespace gmpls {

struct Attribute {
  std::string key;
  std::string value;
  std::size_t line = 0;
};

/// A list such as "pos" is its key repeated.
using Attributes = std::vector<Attribute>;

/// Gives attributes their meaning, and notes those that have none. Each method throws FileError.
class AttributedGraph {
 public:
  explicit AttributedGraph(Reading& reading) : reading_(reading), graph_(reading.source) {}

  void add_node(std::size_t line, std::string_view id, const Attributes& attributes);
  void add_edge(GraphBuilder::Edge ends, const Attributes& attributes);
  /// Puts the network into the reading. `attributes` are the graph's own.
  void finish(const Attributes& attributes);
  /// After finish(). Throws InputError.
  const std::string& name_of(std::string_view id) const;

 private:
  Reading& reading_;
  GraphBuilder graph_;
  bool warned_of_labels_ = false;
};

}  // namespace gmpls
