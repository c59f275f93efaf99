#include "lib/formats/read.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/doubts.h"
#include "lib/formats/lines.h"
#include "lib/formats/readers.h"
#include "lib/formats/text.h"
#include "lib/formats/workbook.h"
#include "lib/formats/xml.h"
#include "lib/formats/yaml.h"
#include "lib/formats/yaml_tree.h"

namespace gmpls {
namespace {

constexpr std::size_t npos = std::string_view::npos;

/// Whether the line is `word`, in any case, and then `mark`.
bool starts_as(std::string_view line, std::string_view word, char mark) {
  return lower_case(line.substr(0, word.size())) == word && trim(line.substr(word.size())).starts_with(mark);
}

/// Whether the line is such as "NODES 11".
bool is_count_of(Lines& lines, std::string_view what) {
  const auto& words = lines.words();
  return words.size() == 2 && lower_case(words[0]) == what && words[1].find_first_not_of("0123456789") == npos;
}

std::string_view next_line(Lines lines) {
  lines.next();
  return lines.line();
}

/// GML may open with a few keys such as Creator before its graph.
bool is_gml(Lines lines) {
  for (int line = 0; line < 8; ++line) {
    if (starts_as(lines.line(), "graph", '[') || lines.line().find(" graph [") != npos) {
      return true;
    }
    const bool bare = lower_case(lines.line()) == "graph";
    if (!lines.next() || (bare && lines.line().starts_with('['))) {
      return !lines.line().empty();
    }
  }
  return false;
}

/// YAML can open with a brace too, but then seldom quotes its first key.
bool is_json(std::string_view text) {
  const auto after_comments = [](std::string_view rest) {
    for (rest = trim(rest); rest.starts_with("//");) {
      rest = trim(rest.substr(std::min(rest.find('\n'), rest.size())));
    }
    return rest;
  };
  text = after_comments(text);
  text = text.starts_with('[') ? after_comments(text.substr(1)) : text;
  return text.starts_with('{') && after_comments(text.substr(1)).starts_with('"');
}

/// Whether the line is such as "nodes:" or "name: ring".
bool starts_with_key(std::string_view line) {
  const std::size_t colon = line.find(':');
  return colon != npos && line.substr(0, colon).find_first_of(",;\t{") == npos &&
         (colon + 1 == line.size() || std::string_view(" \t[{").find(line[colon + 1]) != npos);
}

bool is_yaml(Reading& reading, std::string_view first) {
  if (first.starts_with('{') || first.starts_with("%YAML")) {
    return true;
  }
  // A table's title may look like a key, or be a rule of dashes.
  return (first.starts_with("---") || first.starts_with("- ") || starts_with_key(first) ||
          first.starts_with("name:")) &&
         !has_table_header(reading);
}

void read_json(Reading& reading) {
  const YamlDocument document(parse_json(reading.source));
  if (document.root().is_list()) {
    reading.file.format = "node-link";
    read_json_list(reading, document.root());
    return;
  }
  const YamlMap top = document.root().open_map();
  if (top.find("format") && top.find("entries")) {
    reading.source.fail(0, "this is a plan, which is not read; plan --csv writes its LSPs as demands");
  }
  if (is_gnpy(document.root())) {
    reading.file.format = "gnpy";
    read_gnpy(reading, document.root());
  } else if (is_node_link(top)) {
    reading.file.format = "node-link";
    read_node_link(reading, document.root());
  } else {
    reading.file.format = "yaml";
    read_project_file(reading, document.root());
  }
}

void read_xml(Reading& reading) {
  const Xml xml(reading.source);
  if (name_of(xml.root()) == "graphml") {
    reading.file.format = "graphml";
    read_graphml(reading, xml);
  } else if (is_net2plan(xml)) {
    reading.file.format = "net2plan";
    read_net2plan(reading, xml);
  } else if (name_of(xml.root()) == "network") {
    reading.file.format = "sndlib-xml";
    read_sndlib_xml(reading, xml);
  } else {
    xml.fail(xml.root(),
             fmt::format("<{}> is neither GraphML's <graphml> nor the <network> of SNDlib or Net2Plan{}",
                         name_of(xml.root()), lower_case(name_of(xml.root())) == "html" ? "; this is a web page" : ""));
  }
}

void read_any(Reading& reading) {
  Lines lines(reading.source.text());
  if (!lines.next()) {
    reading.source.fail(0, "the file is empty");
  }
  const std::string_view first = lines.line();
  refuse_known_format(reading.source, first);
  std::string& format = reading.file.format;
  if (first.starts_with("?SNDlib") || starts_as(first, "nodes", '(') || starts_as(first, "meta", '(') ||
      (starts_as(first, "demands", '(') && first.ends_with('('))) {
    format = "sndlib-native";
    read_sndlib_native(reading);
  } else if (first.starts_with('<')) {
    read_xml(reading);
  } else if (is_json(reading.source.text())) {
    read_json(reading);
  } else if (is_count_of(lines, "nodes")) {
    format = "repetita";
    read_repetita_graph(reading);
  } else if (is_count_of(lines, "demands") && next_line(lines).starts_with("label")) {
    format = "repetita";
    read_repetita_demands(reading);
  } else if (is_dot(reading.source)) {
    format = "dot";
    read_dot(reading);
  } else if (is_pyntm(reading.source)) {
    format = "pyntm";
    read_pyntm(reading);
  } else if (is_yaml(reading, first)) {
    format = "yaml";
    read_project_file(reading, YamlDocument(reading.source).root());
  } else if (is_gml(lines)) {
    format = "gml";
    read_gml(reading);
  } else if (is_rocketfuel(reading)) {
    format = "rocketfuel";
    read_rocketfuel(reading);
  } else {
    read_table(reading);
  }
}

/// "cost266" for "data/cost266.txt".
std::string stem(std::string_view path) {
  path.remove_prefix(path.find_last_of('/') + 1);
  return printable(path.substr(0, std::max<std::size_t>(path.find_last_of('.'), 1)));
}

NetworkFile finished(Reading& reading, bool wants_network) {
  const ReadOptions& options = reading.options;
  Source& source = reading.source;
  if (wants_network) {
    if (reading.file.network.node_count() == 0) {
      source.fail(0, "the file has no nodes");
    }
    if (options.collapse_cities && reading.file.format != "rocketfuel") {
      source.warn(0, "no cities were collapsed: this is not a Rocketfuel map");
    }
    settle_coordinates(reading);
    warn_of_unlikely_distances(reading);
  } else if (reading.file.demands.empty()) {
    source.warn(0, "the file has no demands");
  }
  reading.quantities.warn_of_unlikely_capacities(source);
  if (options.wants_demands) {
    reading.quantities.warn_of_unlikely_traffic(source);
    settle_demand_directions(reading);
  }
  reading.file.warnings = source.warnings();
  return std::move(reading.file);
}

NetworkFile read_bytes(std::string_view bytes, const std::string& file_name, const ReadOptions& options,
                       const Network* given_network) {
  const bool wants_network = given_network == nullptr;
  if (!is_workbook(bytes)) {
    Source source(bytes, file_name, options.encoding);
    Reading reading{source, options, given_network};
    read_any(reading);
    return finished(reading, wants_network);
  }
  Source whole({}, file_name);
  const Workbook book = whole.at(0, [&] { return read_workbook(bytes); });
  if (is_gnpy_workbook(book)) {
    Reading reading{whole, options, given_network, {.format = "gnpy-workbook"}};
    read_gnpy_workbook(reading, book);
    return finished(reading, wants_network);
  }
  Source table(whole.at(0, [&] { return sheet_as_table(book, options.sheet, wants_network); }), file_name);
  Reading reading{table, options, given_network};
  read_table(reading);
  reading.file.format = "workbook";
  return finished(reading, wants_network);
}

}  // namespace

void Reading::note_unused(std::string_view field) {
  constexpr std::size_t most = 64;
  if (file.unused.size() < most && std::ranges::find(file.unused, field) == file.unused.end()) {
    file.unused.emplace_back(field);
  }
}

const Network& Reading::network_for_demands() const {
  if (given_network == nullptr) {
    source.fail(0, "this file holds demands and no network; give it with --demands, beside its network");
  }
  return *given_network;
}

NetworkFile read_network(std::string_view bytes, const std::string& file_name, const ReadOptions& options) {
  NetworkFile file = read_bytes(bytes, file_name, options, nullptr);
  if (file.network.name.empty()) {
    file.network.name = stem(file_name);
  }
  return file;
}

DemandFile read_demands(std::string_view bytes, const std::string& file_name, const Network& network,
                        const ReadOptions& options) {
  NetworkFile file = read_bytes(bytes, file_name, options, &network);
  return {std::move(file.format), std::move(file.demands), std::move(file.warnings)};
}

}  // namespace gmpls
