// The one way in for networks and demands: bytes and a file name go in, and the format is told from the content.
//
// What is untidy but has one meaning is read, with a warning if anything was changed. What is wrong or could mean
// two things throws a FileError with the file, the line and the cause. docs/formats.md has the rules of each format.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lib/network/demand.h"
#include "lib/network/network.h"
#include "lib/network/number.h"

namespace gmpls {

struct ReadOptions {
  /// A name that iconv knows, for a file that is neither Unicode nor Windows-1252.
  std::string encoding;
  /// For a table that does not show whether 1,000 is one or a thousand.
  std::optional<DecimalMark> decimal_mark;
  /// Makes one node of all the routers in a city of a Rocketfuel map.
  bool collapse_cities = false;
};

struct DemandFile {
  /// Such as "yaml" or "sndlib-native".
  std::string format;
  /// Each has passed check_demand, and no two have the same name.
  std::vector<Demand> demands;
  /// What was changed or dropped, each with its file and line.
  std::vector<std::string> warnings;
};

struct NetworkFile {
  std::string format;
  Network network;
  std::vector<Demand> demands;
  /// Whether `network.rules.max_stack` was asked for, and is not merely the default.
  bool stack_limit_given = false;
  std::vector<std::string> warnings;
  /// The file's fields that have no place in the model, such as "link routing cost".
  std::vector<std::string> unused;
};

/// `file_name` is for messages, and names a network that has no name of its own. Throws InputError.
NetworkFile read_network(std::string_view bytes, const std::string& file_name, const ReadOptions& options = {});

/// Reads a file of demands, or the demands of a network file, between the nodes of `network`. Throws InputError.
DemandFile read_demands(std::string_view bytes, const std::string& file_name, const Network& network,
                        const ReadOptions& options = {});

}  // namespace gmpls
