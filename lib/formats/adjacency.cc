// An adjacency matrix: a row and a column for each node, and in each cell the link from the one to the other.
#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "lib/formats/table_header.h"
#include "lib/formats/text.h"

namespace gmpls {
namespace {

bool is_no_link(std::string_view cell) {
  const std::string word = lower_case(cell);
  const bool zero = word.find_first_not_of("0.,") >= std::min(word.find('e'), word.size()) && word.starts_with('0');
  return zero || word.empty() || word == "-" || word == "\u2013" || word == "-1" || word == "inf" ||
         word == "infinity" || word == "\u221e" || word == "nan";
}

bool is_link_value(std::string_view cell) { return is_no_link(cell) || cell.find_first_of("0123456789+-.") == 0; }

struct Square {
  /// Stands on the first row of values.
  CsvReader rows;
  /// The nodes' names, from the columns' titles. Empty if the matrix has no titles.
  std::vector<std::string> names;
  bool named_rows = false;
  std::size_t size = 0;
};

/// Whether the rows from the square's first to the end of the file fill it.
bool is_filled(const Square& square) {
  const std::size_t first = square.named_rows ? 1 : 0;
  std::set<std::string_view> unseen(square.names.begin(), square.names.end());
  if (unseen.size() != square.names.size() || square.size < 2) {
    return false;
  }
  CsvReader row = square.rows;
  std::size_t count = 0;
  for (bool more = !row.cells().empty(); more; more = row.next()) {
    if (is_comment(row)) {
      continue;
    }
    if (++count > square.size || row.cells().size() > first + square.size ||
        row.written_cells() < first + square.size || !std::ranges::all_of(row.cells().subspan(first), is_link_value) ||
        (square.named_rows && unseen.erase(row.cell(0)) == 0)) {
      return false;
    }
    // Three rows of three numbers could as well be a list of links.
    if (square.names.empty() && square.size <= 3 && (square.size == 2 || !is_no_link(row.cell(count - 1)))) {
      return false;
    }
  }
  return count == square.size;
}

std::optional<Square> square_from(const CsvReader& top) {
  const auto cells = top.cells();
  if (cells.size() < 2 || is_comment(top)) {
    return std::nullopt;
  }
  CsvReader below = top;
  below.next();
  const bool numbers = std::ranges::all_of(cells, is_link_value);
  std::vector<Square> shapes;
  // In a symmetric matrix the first row equals the first column, just as titles would. So a row that holds a mark for
  // "no link" is taken for values. Only the first title may look like that mark, since nodes may be numbered from 0.
  const auto rest = cells.subspan(1);
  const bool could_be_names =
      std::ranges::none_of(rest.subspan(1), is_no_link) || !std::ranges::all_of(rest, is_link_value);
  if (could_be_names && (cells.front().empty() || !is_link_value(cells.front()))) {
    shapes.push_back({below, {cells.begin() + 1, cells.end()}, true, cells.size() - 1});
  }
  if (numbers) {
    shapes.push_back({top, {}, false, cells.size()});
    shapes.push_back({top, {}, false, top.written_cells()});
  }
  shapes.push_back({below, {cells.begin(), cells.end()}, true, cells.size()});
  if (cells.size() > (numbers ? 3 : 2)) {
    shapes.push_back({below, {cells.begin(), cells.end()}, false, cells.size()});
  }
  const auto found = std::ranges::find_if(shapes, is_filled);
  return found == shapes.end() ? std::nullopt : std::optional(*found);
}

/// A program that needs a number in every cell writes a huge one where there is no link. Throws InputError.
std::optional<double> stand_in_for_no_link(const Square& square, DecimalMark mark) {
  constexpr double least = 9999;
  std::set<double> values;
  std::size_t absent = 0;
  CsvReader row = square.rows;
  for (bool more = true; more; more = row.next()) {
    for (std::size_t column = 0; column < square.size && !is_comment(row); ++column) {
      const std::string_view cell = row.cell(column + (square.named_rows ? 1 : 0));
      absent += is_no_link(cell) ? 1 : 0;
      values.insert(is_no_link(cell) ? 0 : to_number(cell, mark).value_or(0));
    }
  }
  const double greatest = *values.rbegin();
  values.erase(greatest);
  values.erase(0);
  const bool all_nines = fmt::format("{:.0f}", greatest).find_first_not_of('9') == std::string::npos;
  return absent <= square.size && greatest >= least && !values.empty() &&
                 (all_nines || greatest > 20 * *values.rbegin())
             ? std::optional(greatest)
             : std::nullopt;
}

void read_square(Reading& reading, Square square) {
  Source& source = reading.source;
  CsvReader& row = square.rows;
  const std::size_t top = row.line();
  const std::size_t first = square.named_rows ? 1 : 0;
  GraphBuilder graph = reading.graph_builder();
  for (std::size_t node = 0; node < square.size; ++node) {
    if (square.names.size() == node) {
      square.names.push_back(std::to_string(node));
    }
    source.at(top, [&] { check_name(square.names[node]); });
    graph.add_node(top, square.names[node], {.name = composed(square.names[node])});
  }
  source.warn(top, fmt::format("this was read as a matrix of links between {} nodes, from '{}' to '{}'; if it is one "
                               "of traffic, give it with --demands",
                               square.size, square.names.front(), square.names.back()));
  const DecimalMark mark = find_decimal_mark(reading, row, first, square.size);
  const bool has_capacities = reading.options.link_value == LinkValue::capacity;
  const auto stand_in =
      has_capacities ? std::nullopt : source.at(top, [&] { return stand_in_for_no_link(square, mark); });
  if (stand_in) {
    source.warn(top, fmt::format("{} was read as no link", *stand_in));
  }
  UntitledValues values(reading, top, mark);
  std::size_t count = 0;
  for_each_row(source, row, false, [&] {
    if (is_comment(row)) {
      return;
    }
    const std::string from = square.named_rows ? std::string(row.cell(0)) : square.names[count++];
    for (std::size_t column = 0; column < square.size; ++column) {
      const std::string_view cell = row.cell(first + column);
      if (!is_no_link(cell) && (!stand_in || to_number(cell, mark) != stand_in)) {
        GraphBuilder::Edge edge{row.line(), from, square.names[column], /*directed=*/true};
        values.set(edge, cell);
        graph.add_edge(std::move(edge));
      }
    }
  });
  reading.file.network = graph.build();
}

}  // namespace

bool read_adjacency_matrix(Reading& reading) {
  Source& source = reading.source;
  // Only a title or a count may stand above the matrix.
  const auto values = find_row(source, [](const CsvReader& row) {
    const auto cells = row.cells();
    return cells.size() > 2 && !is_comment(row) && !row.cell(1).empty() &&
           std::ranges::all_of(cells.subspan(1), is_link_value);
  });
  const auto top = find_row(source, [&](const CsvReader& row) {
    return (!values || row.line() <= values->line()) && square_from(row).has_value();
  });
  if (!top) {
    constexpr std::size_t widest_link = 5;
    if (values && std::ranges::count_if(values->cells(), is_link_value) > static_cast<std::ptrdiff_t>(widest_link)) {
      source.fail(values->line(),
                  "these rows of numbers are no square matrix of links; a list of links with so many "
                  "columns needs a header, and a matrix of traffic is given with --demands");
    }
    return false;
  }
  const std::string title = lower_case(std::string(text_above(source, top->line())).append(top->cell(0)));
  if (title.find("traffic") != std::string::npos || title.find("demand") != std::string::npos) {
    reading.network_for_demands();
  }
  read_square(reading, *square_from(*top));
  return true;
}

}  // namespace gmpls
