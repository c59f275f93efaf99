// A matrix of demands: a row for each source and a column for each destination, or all its rows on one line.
#include <algorithm>
#include <unordered_set>
#include <utility>

#include <fmt/format.h>

#include "lib/formats/table_header.h"

namespace gmpls {
namespace {

bool is_no_traffic(std::string_view cell) { return cell.empty() || cell == "-" || cell == "\u2013"; }

bool is_numeric(std::string_view cell) { return cell.find_first_not_of("0123456789.,eE+-") == std::string_view::npos; }

enum class Heading : std::uint8_t {
  not_a_matrix,
  /// ",A,B", whatever is in the first cell.
  corner_and_nodes,
  /// "A,B", as R and pandas can write.
  nodes,
  /// Numbers alone, in the network's order of nodes.
  none,
};

Heading heading_of(const CsvReader& row, DemandBuilder& names) {
  const auto cells = row.cells();
  const auto is_node = [&](std::string_view cell) { return names.find_node(without_formula_guard(cell)).has_value(); };
  const auto known = static_cast<std::size_t>(std::ranges::count_if(cells, is_node));
  if (cells.size() < 2 || (row.looks_like_comment() && known + 1 < cells.size())) {
    return Heading::not_a_matrix;
  }
  const bool numbers = !cells.front().empty() && std::ranges::all_of(cells, is_numeric);
  if (!numbers && !is_node(cells.front())) {
    // Half the titles are enough. A matrix with a misspelt node is then still read as one, and the error names the
    // node.
    return known >= 2 && 2 * known >= cells.size() ? Heading::corner_and_nodes : Heading::not_a_matrix;
  }
  CsvReader next = row;
  const std::size_t next_width = next.next() ? next.cells().size() : 0;
  if (known == cells.size() && (next_width == cells.size() + 1 || (!numbers && !is_node(next.cell(0))))) {
    return Heading::nodes;
  }
  // Three numbers could as well be a demand between nodes that are named by numbers.
  const bool could_be_list = cells.size() == 3 && is_node(cells[0]) && is_node(cells[1]) && cells[0] != cells[1];
  return numbers && cells.size() == names.network().node_count() && !could_be_list ? Heading::none
                                                                                   : Heading::not_a_matrix;
}

std::vector<NodeId> unnamed_columns(Reading& reading, std::size_t line) {
  constexpr std::size_t most_shown = 6;
  const Network& network = reading.network_for_demands();
  std::vector<NodeId> nodes = nodes_in_order(network);
  std::vector<std::string_view> names;
  for (const NodeId id : std::span(nodes).first(std::min(nodes.size(), most_shown))) {
    names.emplace_back(network.node(id).name);
  }
  reading.source.warn(line, fmt::format("the matrix names no nodes, so they were taken in this order: {}{}",
                                        fmt::join(names, ", "), nodes.size() > most_shown ? ", ..." : ""));
  return nodes;
}

class Matrix {
 public:
  Matrix(Reading& reading, CsvReader reader)
      : reading_(reading), reader_(std::move(reader)), demands_(reading.demand_builder()) {}

  void read() {
    Source& source = reading_.source;
    const std::size_t top = reader_.line();
    const Heading heading = heading_of(reader_, demands_);
    source.at(top, [&] { read_heading(heading); });
    CsvReader first = reader_;
    if (heading != Heading::none) {
      source.at(top, [&] { first.next(); });
    }
    named_rows_ = heading == Heading::corner_and_nodes ||
                  (heading == Heading::nodes && (first.cells().size() > columns_.size() || !is_numeric(first.cell(0))));
    mark_ = find_decimal_mark(reading_, first, named_rows_ ? 1 : 0, columns_.size());
    demands_.reserve(std::min(columns_.size() * columns_.size(), source.text().size()));
    for_each_row(source, reader_, heading != Heading::none, [&] { read_row(); });
    if (!named_rows_ && rows_.size() != columns_.size()) {
      source.fail(top, fmt::format("a matrix that does not name its rows must be square, and this is {} by {}",
                                   rows_.size(), columns_.size()));
    }
    if (rows_.size() != columns_.size()) {
      source.warn(top, fmt::format("the matrix is not square: it is {} by {}", rows_.size(), columns_.size()));
    }
    reading_.file.demands = demands_.finish();
  }

 private:
  void read_heading(Heading heading) {
    const bool corner = heading == Heading::corner_and_nodes;
    unit_ = corner ? unit_named_in(reader_.cell(0)) : std::nullopt;
    unit_ = unit_ ? unit_ : title_unit(reading_.source, reader_.line());
    if (heading == Heading::none) {
      columns_ = unnamed_columns(reading_, reader_.line());
      return;
    }
    std::unordered_set<NodeId> seen;
    for (const std::string_view cell : reader_.cells().subspan(corner ? 1 : 0)) {
      columns_.push_back(demands_.node(without_formula_guard(cell)));
      if (!seen.insert(columns_.back()).second) {
        throw InputError(fmt::format("the node '{}' has two columns", cell));
      }
    }
  }

  void read_row() {
    if (reader_.looks_like_comment() && !demands_.find_node(reader_.cell(0))) {
      return;
    }
    const std::size_t first = named_rows_ ? 1 : 0;
    check_width(reader_, columns_.size() + first);
    // Only an empty cell between delimiters can stand for a missing value.
    if (reader_.written_cells() < columns_.size() + first) {
      throw InputError(fmt::format("this row has {} values and there are {} columns", reader_.written_cells() - first,
                                   columns_.size()));
    }
    if (!named_rows_ && rows_.size() == columns_.size()) {
      throw InputError("the matrix has more rows than columns");
    }
    const NodeId from = named_rows_ ? demands_.node(without_formula_guard(reader_.cell(0))) : columns_[rows_.size()];
    if (!rows_.insert(from).second) {
      throw InputError(fmt::format("the node '{}' has two rows", reader_.cell(0)));
    }
    for (std::size_t column = first; column < reader_.cells().size(); ++column) {
      const std::string_view cell = reader_.cell(column);
      if (const Rate rate =
              is_no_traffic(cell) ? Rate{} : reading_.quantities.traffic(reader_.line(), cell, unit_, mark_);
          rate > Rate{}) {
        demands_.add_traffic(reader_.line(), from, columns_[column - first], rate);
      }
    }
  }

  Reading& reading_;
  CsvReader reader_;
  DemandBuilder demands_;
  std::vector<NodeId> columns_;
  std::unordered_set<NodeId> rows_;
  bool named_rows_ = true;
  std::optional<Rate> unit_;
  DecimalMark mark_ = DecimalMark::usually_point;
};

}  // namespace

std::optional<CsvReader> find_matrix(Reading& reading) {
  DemandBuilder names = reading.demand_builder();
  // Below a row that starts with a node, a heading would be a misread row of data.
  const auto data = find_row(reading.source, [&](const CsvReader& row) {
    return row.cells().size() > 1 && names.find_node(row.cell(0)) && row.delimiter() != ' ';
  });
  auto heading =
      find_row(reading.source, [&](const CsvReader& row) { return heading_of(row, names) != Heading::not_a_matrix; });
  return heading && data && data->line() < heading->line() ? std::nullopt : std::move(heading);
}

bool read_matrix_lines(Reading& reading) {
  Source& source = reading.source;
  const std::size_t count = reading.network_for_demands().node_count();
  auto reader = find_row(source, [&](const CsvReader& row) {
    return count > 1 && row.cells().size() == count * count && !row.cell(0).empty() &&
           std::ranges::all_of(row.cells(), is_numeric);
  });
  if (!reader) {
    return false;
  }
  if (const auto other = find_row(
          source,
          [](const CsvReader& row) { return row.cells().size() > 2 && std::ranges::all_of(row.cells(), is_numeric); });
      other && other->line() < reader->line()) {
    source.fail(other->line(),
                fmt::format("this line does not have {0} by {0} values, as line {1} has", count, reader->line()));
  }
  const auto unit = title_unit(source, reader->line());
  const DecimalMark mark = find_decimal_mark(reading, *reader, 0, count * count);
  const std::vector<NodeId> nodes = unnamed_columns(reading, reader->line());
  const std::size_t wanted = reading.options.matrix.value_or(1);
  DemandBuilder demands = reading.demand_builder();
  std::size_t matrices = 0;
  for_each_row(source, *reader, false, [&] {
    if (is_comment(*reader)) {
      return;
    }
    if (reader->cells().size() != count * count) {
      throw InputError(fmt::format("each line is a matrix of {0} by {0} values, and this one has {1}", count,
                                   reader->cells().size()));
    }
    if (++matrices != wanted) {
      return;
    }
    for (std::size_t cell = 0; cell < count * count; ++cell) {
      if (const Rate rate = reading.quantities.traffic(reader->line(), reader->cell(cell), unit, mark); rate > Rate{}) {
        demands.add_traffic(reader->line(), nodes[cell / count], nodes[cell % count], rate);
      }
    }
  });
  if (wanted > matrices) {
    source.fail(0, fmt::format("there is no matrix {}: the file has {}, one on each line", wanted, matrices));
  }
  if (matrices > 1 && !reading.options.matrix) {
    source.warn(0, fmt::format("each line is a whole matrix, and the first of {} was read; --matrix N reads another",
                               matrices));
  }
  reading.file.demands = demands.finish();
  return true;
}

void read_matrix(Reading& reading, CsvReader reader) { Matrix(reading, std::move(reader)).read(); }

}  // namespace gmpls
