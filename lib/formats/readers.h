// The reader of each format. Only read.cc calls them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "lib/formats/builder.h"
#include "lib/formats/quantities.h"
#include "lib/formats/read.h"
#include "lib/formats/source.h"

namespace gmpls {

class Xml;
class YamlMap;
class YamlValue;

/// What a file says of its nodes' coordinates. Each is less of a promise than the one before.
enum class Coordinates : std::uint8_t {
  longitude_and_latitude,
  /// The format allows either of the others.
  unspecified,
  drawing,
};

/// One file on its way in.
struct Reading {
  Source& source;
  const ReadOptions& options;
  /// Set when only demands are wanted: the network whose nodes they must join.
  const Network* given_network = nullptr;
  NetworkFile file;
  Quantities quantities{options};
  Coordinates coordinates = Coordinates::longitude_and_latitude;
  /// The format lists a demand once where it means both directions, or may.
  bool demands_may_be_two_way = false;

  GraphBuilder graph_builder() const { return {source, options}; }
  /// Call it once the file's own network, if it has one, is in `file`.
  DemandBuilder demand_builder() { return {source, given_network != nullptr ? *given_network : file.network}; }
  /// Throws InputError for a file of demands that was given as the network.
  const Network& network_for_demands() const;
  /// Records a field that the model has no place for.
  void note_unused(std::string_view field);
};

/// The project's own file.
void read_project_file(Reading& reading, const YamlValue& root);
void read_sndlib_native(Reading& reading);
void read_sndlib_xml(Reading& reading, const Xml& xml);
void read_graphml(Reading& reading, const Xml& xml);
void read_gml(Reading& reading);
bool is_node_link(const YamlMap& top);
void read_node_link(Reading& reading, const YamlValue& root);
/// A list of links, or of demands if those are wanted.
void read_json_list(Reading& reading, const YamlValue& list);
bool is_gnpy(const YamlValue& root);
void read_gnpy(Reading& reading, const YamlValue& root);
bool is_net2plan(const Xml& xml);
void read_net2plan(Reading& reading, const Xml& xml);
bool is_pyntm(const Source& source);
void read_pyntm(Reading& reading);
bool is_dot(const Source& source);
void read_dot(Reading& reading);
void read_repetita_graph(Reading& reading);
void read_repetita_demands(Reading& reading);
bool is_rocketfuel(const Reading& reading);
void read_rocketfuel(Reading& reading);
/// Whether a header of columns, or of a matrix, is near the top.
bool has_table_header(Reading& reading);
/// Delimited text: a list or a square matrix if demands are wanted, and otherwise a list or a matrix of links.
void read_table(Reading& reading);

}  // namespace gmpls
