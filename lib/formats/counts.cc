// The counts that a list with no header may open with: "3 6" on its first line, or each on a line of its own. Two
// numbers on a line could as well be a link, so they are counts only where they match the rows below.
#include <algorithm>
#include <unordered_set>

#include <fmt/format.h>

#include "lib/formats/limits.h"
#include "lib/formats/table_header.h"

namespace gmpls {
namespace {

/// What the rows of a list hold.
struct Census {
  std::size_t rows = 0;
  std::unordered_set<std::string> names;
  /// The greatest of the names, if they are all numbers.
  std::optional<std::size_t> greatest = 0;

  Census(const Source& source, CsvReader reader, bool skip_first) {
    for_each_row(source, reader, skip_first, [&] {
      if (is_comment(reader)) {
        return;
      }
      ++rows;
      for (const std::string_view name : {reader.cell(0), reader.cell(1)}) {
        names.emplace(name);
        const auto number = whole_number(name);
        greatest = greatest && number ? std::optional(std::max<std::size_t>(*greatest, *number)) : std::nullopt;
      }
    });
  }

  /// A file may count each link once and list both of its directions, or the reverse.
  bool has_links(std::size_t count) const { return count == rows || 2 * count == rows || count == 2 * rows; }
  /// Numbered nodes need not all have a link.
  bool has_nodes(std::size_t count) const {
    return count == names.size() || (count > names.size() && count <= limits::nodes && greatest && *greatest <= count);
  }
  bool could_name(std::size_t number) const { return greatest && number <= *greatest + 1; }
};

std::vector<std::size_t> counts_above(const Source& source, const CsvReader& first) {
  std::vector<std::size_t> counts;
  CsvReader row(source.text(), first.delimiter());
  while (row.next() && row.line() < first.line()) {
    if (const auto count = whole_number(row.cell(0))) {
      counts.push_back(*count);
    }
  }
  return counts;
}

/// The two counts on the first row, or none if it is a link.
std::vector<std::size_t> counts_on(const Source& source, const CsvReader& first) {
  const auto cells = first.cells();
  // Matrix Market gives the rows, the columns and the entries.
  const bool square = cells.size() == 3 && cells[0] == cells[1];
  const auto one = whole_number(cells.front());
  const auto other = whole_number(cells.back());
  CsvReader next = first;
  if (!one || !other || (cells.size() != 2 && !square) || !source.at(first.line(), [&] { return next.next(); })) {
    return {};
  }
  const Census rest(source, first, true);
  const bool narrower = cells.size() < next.cells().size();
  for (const auto& [nodes, links] : {std::pair(*one, *other), std::pair(*other, *one)}) {
    const bool exact_nodes = nodes == rest.names.size();
    const bool stands_out = narrower || square || !rest.could_name(links);
    if ((exact_nodes && links == rest.rows && (nodes == *one || stands_out)) ||
        (stands_out && rest.has_nodes(nodes) && rest.has_links(links))) {
      return {nodes, links};
    }
  }
  // Counts that do not match are refused, since the file has probably been cut short.
  const bool half_match = *one == rest.names.size() || (narrower && *other == rest.rows);
  const bool suspect = rest.has_nodes(*one) && !rest.could_name(*other) && *other > rest.rows && *other > *one;
  return !square && ((half_match && (narrower || !rest.could_name(*other))) || (narrower && suspect))
             ? std::vector<std::size_t>{*one, *other}
             : std::vector<std::size_t>();
}

}  // namespace

std::vector<std::string> skip_counts(Source& source, CsvReader& first) {
  const std::size_t line = first.line();
  std::vector<std::size_t> counts = counts_above(source, first);
  if (counts.empty()) {
    counts = counts_on(source, first);
    if (counts.empty()) {
      return {};
    }
    source.warn(line, fmt::format("this line was read as counts, of {} nodes and {} rows; if it is a link, put the "
                                  "header from,to above it",
                                  counts[0], counts[1]));
    source.at(line, [&] {
      while (first.next() && is_comment(first)) {
      }
    });
  }
  const Census rest(source, first, false);
  const auto fit = [&] { return rest.has_nodes(counts[0]) && (counts.size() == 1 || rest.has_links(counts[1])); };
  if (counts.size() == 1 && counts[0] == rest.rows) {
    return {};
  }
  const std::string listed = fmt::format("{}", fmt::join(counts, " and "));
  if (!fit()) {
    std::ranges::reverse(counts);
  }
  if (counts.size() > 2 || !fit()) {
    source.fail(line, fmt::format("the file opens with the count{} {}, but its {} rows name {} nodes",
                                  counts.size() == 1 ? "" : "s", listed, rest.rows, rest.names.size()));
  }
  std::vector<std::string> isolated;
  const std::size_t lowest = rest.names.contains("0") ? 0 : 1;
  for (std::size_t number = lowest; rest.names.size() + isolated.size() < counts[0]; ++number) {
    if (!rest.names.contains(std::to_string(number))) {
      isolated.push_back(std::to_string(number));
    }
  }
  if (!isolated.empty()) {
    source.warn(line, fmt::format("the count is of {} nodes, and no row names {} of them", counts[0], isolated.size()));
  }
  return isolated;
}

}  // namespace gmpls
