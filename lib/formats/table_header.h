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

enum class Field : std::uint8_t { from, to, bandwidth, name, route, metric, wavelengths, max_labels };
inline constexpr std::size_t field_count = 8;

struct TableHeader {
  std::array<std::optional<std::size_t>, field_count> columns;
  /// The unit in a title such as "bandwidth (Gbit/s)".
  std::optional<Rate> unit;
  /// As typed.
  std::vector<std::string> titles;

  std::optional<std::size_t> column(Field field) const { return columns[raw(field)]; }
  /// Empty if there is no such column.
  std::string_view cell(const CsvReader& row, Field field) const;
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

/// The unit for bare numbers: `own` if the header has one, or else one that the title above it names, or Mbit/s.
Rate table_unit(Source& source, std::size_t header_line, std::optional<Rate> own);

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

/// The first row of a list of links that has no header.
std::optional<CsvReader> find_bare_edges(const Source& source);
/// The first row of a matrix: its nodes, or its numbers if it names none.
std::optional<CsvReader> find_matrix(Reading& reading);

}  // namespace gmpls
