#include "lib/formats/read.h"

#include <algorithm>
#include <utility>

#include "lib/formats/lines.h"
#include "lib/formats/readers.h"
#include "lib/formats/text.h"

namespace gmpls {
namespace {

/// Whether the line is `word`, in any case, and then `mark`.
bool starts_as(std::string_view line, std::string_view word, char mark) {
  return lower_case(line.substr(0, word.size())) == word && trim(line.substr(word.size())).starts_with(mark);
}

void read_any(Reading& reading) {
  Lines lines(reading.source.text());
  if (!lines.next()) {
    reading.source.fail(0, "the file is empty");
  }
  const std::string_view first = lines.line();
  if (first.starts_with("?SNDlib") || starts_as(first, "nodes", '(') || starts_as(first, "meta", '(')) {
    reading.file.format = "sndlib-native";
    read_sndlib_native(reading);
  } else if (first.starts_with("---") || first.starts_with('{') || first.find(':') != std::string_view::npos) {
    reading.file.format = "yaml";
    read_yaml(reading);
  } else {
    read_table(reading);
  }
}

/// "cost266" for "data/cost266.txt".
std::string stem(std::string_view path) {
  path.remove_prefix(path.find_last_of('/') + 1);
  return printable(path.substr(0, std::max<std::size_t>(path.find_last_of('.'), 1)));
}

}  // namespace

void Reading::note_unused(std::string_view field) {
  constexpr std::size_t most = 64;
  if (file.unused.size() < most && std::ranges::find(file.unused, field) == file.unused.end()) {
    file.unused.emplace_back(field);
  }
}

NetworkFile read_network(std::string_view bytes, const std::string& file_name, const ReadOptions& options) {
  Source source(bytes, file_name, options.encoding);
  Reading reading{source, options};
  read_any(reading);
  Network& network = reading.file.network;
  if (network.node_count() == 0) {
    source.fail(0, "the file has no nodes");
  }
  if (network.name.empty()) {
    network.name = stem(file_name);
  }
  reading.file.warnings = source.warnings();
  return std::move(reading.file);
}

DemandFile read_demands(std::string_view bytes, const std::string& file_name, const Network& network,
                        const ReadOptions& options) {
  Source source(bytes, file_name, options.encoding);
  Reading reading{source, options, &network};
  read_any(reading);
  if (reading.file.demands.empty()) {
    source.warn(0, "the file has no demands");
  }
  return {reading.file.format, std::move(reading.file.demands), source.warnings()};
}

}  // namespace gmpls
