// GML, GraphML, DOT and node-link JSON all hang named attributes on nodes and edges, under the same few conventions.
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
  explicit AttributedGraph(Reading& reading) : reading_(reading), graph_(reading.graph_builder()) {}

  /// The graph's own attributes, which may name it and its units. Call it before adding an edge.
  void describe(Attributes attributes);
  /// For a file with no list of nodes.
  void mention_node(std::size_t line, std::string_view id) { graph_.mention_node(line, id); }
  void add_node(std::size_t line, std::string_view id, const Attributes& attributes);
  void add_edge(GraphBuilder::Edge ends, const Attributes& attributes);
  /// Puts the network into the reading.
  void finish();
  /// After finish(). Throws InputError.
  const std::string& name_of(std::string_view id) const;

 private:
  Reading& reading_;
  GraphBuilder graph_;
  Attributes own_;
  /// Those of them that name a unit.
  Attributes units_;
  bool warned_of_labels_ = false;
};

/// Sets the fields of the edge that the attributes give. `units` are those that the whole graph names.
void read_link_attributes(Reading& reading, const Attributes& attributes, const Attributes& units,
                          GraphBuilder::Edge& edge);

/// A demand's name, bandwidth, max_delay and protect. Throws FileError.
Demand read_demand_attributes(Reading& reading, std::size_t line, const Attributes& attributes);

}  // namespace gmpls
