// REPETITA's graphs and demands: sections that state their length, nodes by position, rates in kbit/s and delays in
// microseconds.
#include <algorithm>

#include <fmt/format.h>

#include "lib/formats/lines.h"
#include "lib/formats/readers.h"

namespace gmpls {
namespace {

using Words = std::vector<std::string_view>;

Rate kilobits(std::string_view text) { return parse_rate(text, DecimalMark::usually_point, Rate{1000}); }

/// Reads "TITLE COUNT", the titles of the columns, and the rows. `lines` stands on the first, and ends after the last.
template <typename Read>
void read_section(const Source& source, Lines& lines, std::string_view title, const Words& columns, Read&& read) {
  const std::size_t start = lines.number();
  const Words heading = lines.words();
  if (heading.size() != 2 || lower_case(heading[0]) != lower_case(title)) {
    source.fail(start, fmt::format("expected '{} COUNT' after the rows that the last count announced", title));
  }
  const std::int64_t count = source.at(start, [&] { return parse_integer(heading[1], 0, INT32_MAX); });
  if (!lines.next() || !std::ranges::equal(lines.words(), columns, {}, lower_case)) {
    source.fail(lines.number(), fmt::format("expected the columns '{}'", fmt::join(columns, " ")));
  }
  for (std::int64_t row = 0; row < count; ++row) {
    if (!lines.next() || lines.line().starts_with("EDGES ")) {
      source.fail(start, fmt::format("{} announces {} rows, but {} follow", title, count, row));
    }
    const Words& words = lines.words();
    if (words.size() != columns.size()) {
      source.fail(lines.number(), fmt::format("expected {} values: {}", columns.size(), fmt::join(columns, " ")));
    }
    source.at(lines.number(), [&] { read(words); });
  }
  lines.next();
}

void expect_end(const Source& source, const Lines& lines) {
  if (!lines.line().empty()) {
    source.fail(lines.number(), "there are more rows than the count above them announces");
  }
}

}  // namespace

void read_repetita_graph(Reading& reading) {
  GraphBuilder graph = reading.graph_builder();
  reading.coordinates = Coordinates::unspecified;
  Lines lines(reading.source.text());
  lines.next();
  std::size_t position = 0;
  read_section(reading.source, lines, "NODES", {"label", "x", "y"}, [&](const Words& row) {
    graph.add_node(lines.number(), std::to_string(position++),
                   {.name = std::string(row[0]), .position = Position{parse_number(row[1]), parse_number(row[2])}});
  });
  read_section(reading.source, lines, "EDGES", {"label", "src", "dest", "weight", "bw", "delay"},
               [&](const Words& row) {
                 graph.add_edge({lines.number(),
                                 std::string(row[1]),
                                 std::string(row[2]),
                                 /*directed=*/true,
                                 kilobits(row[4]),
                                 parse_number(row[3]),
                                 {},
                                 {},
                                 {},
                                 reading.quantities.delay(row[5], reading.options.delay_unit.value_or(1e-3))});
               });
  expect_end(reading.source, lines);
  reading.file.network = graph.build();
}

void read_repetita_demands(Reading& reading) {
  const std::vector<NodeId> nodes = nodes_in_order(reading.network_for_demands());
  if (!std::ranges::is_sorted(nodes)) {
    reading.source.warn(0, "the nodes were counted in the order of their numbers, which is not the network file's");
  }
  const auto node = [&](std::string_view text) { return nodes[parse_integer(text, 0, std::ssize(nodes) - 1)]; };
  DemandBuilder demands = reading.demand_builder();
  demands.reserve(static_cast<std::size_t>(std::ranges::count(reading.source.text(), '\n')));
  Lines lines(reading.source.text());
  lines.next();
  read_section(reading.source, lines, "DEMANDS", {"label", "src", "dest", "bw"}, [&](const Words& row) {
    demands.add_traffic(lines.number(), node(row[1]), node(row[2]), kilobits(row[3]), row[0]);
  });
  expect_end(reading.source, lines);
  reading.file.demands = demands.finish();
}

}  // namespace gmpls
