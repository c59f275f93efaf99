// The one way in for networks and demands: bytes and a file name go in, and the model of lib/network comes out.
//
// The bytes are first decoded to UTF-8 (text.h), unless they are a workbook. read.cc tells the format from the content,
// not from the name, and calls that format's reader (readers.h). A reader only reports nodes, links and demands as its
// file has them. builder.h then tidies them by one set of rules for all formats, such as for units (quantities.h), for
// links that are listed in each direction (directions.h) and for repeated names. write.h goes the other way.
//
// It keeps these true:
// - An untidy file whose meaning is clear is read, with a warning if anything was changed.
// - A wrong or ambiguous one throws a FileError with the file, the line and the cause.
// - No file can take unbounded time or memory (limits.h), or make the program read another file.
//
// docs/formats.md has the rules of each format.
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

/// What a number beside a link stands for, in a file that does not say.
enum class LinkValue : std::uint8_t { metric, length, delay, capacity };

struct ReadOptions {
  /// A name that iconv knows, for a file that is neither Unicode nor Windows-1252.
  std::string encoding;
  /// For a table that does not show whether 1,000 is one or a thousand.
  std::optional<DecimalMark> decimal_mark;
  /// Makes one node of all the routers in a city of a Rocketfuel map.
  bool collapse_cities = false;
  /// The unit of bare rates in a file that names none, in place of Mbit/s; and the same for demands alone.
  std::optional<Rate> rate_unit;
  std::optional<Rate> demand_unit;
  /// The same for lengths, in km, and for delays, in ms.
  std::optional<double> length_unit;
  std::optional<double> delay_unit;
  /// Whether each link of a file that does not say so is one direction. If absent, it is told from the links.
  std::optional<bool> directed;
  std::optional<LinkValue> link_value;
  /// False where a network file's own demands will not be used, so that doubts about them need no warning.
  bool wants_demands = true;
  /// Each demand also runs back.
  bool both_ways = false;
  /// Which part of a file that has several: a workbook's sheet, a Net2Plan layer, and a matrix, counting from 1.
  std::string sheet;
  std::string layer;
  std::optional<std::size_t> matrix;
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
