// Finds the header of a table that a person saved, and what its columns mean.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "lib/formats/csv.h"
#include "lib/formats/readers.h"

namespace gmpls {

enum class Field : std::uint8_t {
  from,
  to,
  bandwidth,
  name,
  route,
  metric,
  wavelengths,
  max_labels,
  length,
  delay,
  srlgs,
  max_delay,
  protect
};
inline constexpr std::size_t field_count = 13;

struct TableHeader {
  std::array<std::optional<std::size_t>, field_count> columns;
  /// The unit in a title such as "bandwidth (Gbit/s)", or else the column that gives each row's.
  std::array<std::string, field_count> units;
  std::array<std::optional<std::size_t>, field_count> unit_columns;
  /// As typed.
  std::vector<std::string> titles;

  std::optional<std::size_t> column(Field field) const { return columns[raw(field)]; }
  /// Empty if there is no such column.
  std::string_view cell(const CsvReader& row, Field field) const;
  /// The cell, with the unit of its column or row after it if it has none of its own.
  std::string amount(const CsvReader& row, Field field) const;
  /// Throws InputError if it is empty.
  std::string_view required(const CsvReader& row, Field field) const;
  /// Warns of each column that is none of these.
  void warn_of_others(Source& source, std::size_t line, std::initializer_list<Field> used) const;
};

/// Calls `matches` on each of the first rows, with each likely delimiter, and returns the reader that stands on
/// the earliest row that it accepts.
std::optional<CsvReader> find_row(const Source& source, const std::function<bool(const CsvReader&)>& matches);

/// Whether it is a title of some Field.
bool is_title(std::string_view cell);

/// Whether the row has titles for both ends.
bool is_header(const CsvReader& row);

/// Throws InputError if two columns mean the same, or a title looks like a misspelling.
TableHeader read_header(const CsvReader& row);

/// The decimal mark that the rows from `reader`'s on show in the columns from `first` to `last`.
DecimalMark find_decimal_mark(const Reading& reading, CsvReader reader, std::size_t first, std::size_t last);

/// The lines above that one.
std::string_view text_above(const Source& source, std::size_t line);

/// The unit for bare rates that the title above a header names, if it names one.
std::optional<Rate> title_unit(Source& source, std::size_t header_line);

/// The unit that some text names in full, as in "Traffic (Gbit/s)". Throws InputError if it names two.
std::optional<Rate> unit_named_in(std::string_view text);

/// Throws InputError if the row is wider than its header.
void check_width(const CsvReader& row, std::size_t width);

/// Calls `read` on each row after the one that `reader` stands on, or from that one on, and gives any error that
/// row's line.
template <typename Read>
void for_each_row(const Source& source, CsvReader& reader, bool skip_first, Read&& read) {
  try {
    for (bool more = !skip_first || reader.next(); more; more = reader.next()) {
      read();
    }
  } catch (const FileError&) {
    throw;
  } catch (const InputError& error) {
    source.fail(reader.line(), error.what());
  }
}

/// Each reads the table whose first row `reader` stands on.
void read_edge_list(Reading& reading, CsvReader reader);
void read_matrix(Reading& reading, CsvReader reader);

/// The first row of a list of links that has no header, below any lines that hold only a count.
std::optional<CsvReader> find_bare_edges(const Source& source);
/// The first row of a matrix: its nodes, or its numbers if it names none.
std::optional<CsvReader> find_matrix(Reading& reading);
/// Each reads the table and returns true if it has that layout: a square of links, or a whole matrix on each line.
bool read_adjacency_matrix(Reading& reading);
bool read_matrix_lines(Reading& reading);

/// Checks the counts of nodes and rows that a list with no header may open with, and moves `first` past them. Returns
/// the numbered nodes that the count promises and no row names. Fails if the counts do not match the rows.
std::vector<std::string> skip_counts(Source& source, CsvReader& first);

bool is_comment(const CsvReader& row);

/// Gives an edge a value that has no title. Its unit says what it is, or else the user does, or else it is the metric.
class UntitledValues {
 public:
  /// `line` is the first of the table, whose title may say that its numbers are lengths.
  UntitledValues(Reading& reading, std::size_t line, DecimalMark mark);

  LinkValue meaning_of(std::string_view value) const;
  /// Throws InputError.
  void set(GraphBuilder::Edge& edge, std::string_view value);

 private:
  Reading& reading_;
  DecimalMark mark_;
  bool titled_km_ = false;
  bool warned_ = false;
};

}  // namespace gmpls
