// The reader of each format. Only read.cc calls them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "lib/formats/builder.h"
#include "lib/formats/read.h"
#include "lib/formats/source.h"

namespace gmpls {

/// One file on its way in.
struct Reading {
  Source& source;
  const ReadOptions& options;
  /// Set when only demands are wanted: the network whose nodes they must join.
  const Network* given_network = nullptr;
  NetworkFile file;

  /// Call it once the file's own network, if it has one, is in `file`.
  DemandBuilder demand_builder() { return {source, given_network != nullptr ? *given_network : file.network}; }
  /// Records a field that the model has no place for.
  void note_unused(std::string_view field);
};

void read_yaml(Reading& reading);
void read_sndlib_native(Reading& reading);
/// Delimited text: a list of demands or of links, or a square matrix of demands.
void read_table(Reading& reading);

}  // namespace gmpls
