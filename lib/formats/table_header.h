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
  Rate unit = mbps(1);
  /// As typed.
  std::vector<std::string> titles;

  std::optional<std::size_t> column(Field field) const { return columns[raw(field)]; }
};

/// Calls `matches` on each of the first rows, with each likely delimiter, and returns the reader that stands on
/// the earliest row that it accepts.
std::optional<CsvReader> find_row(const Source& source, const std::function<bool(const CsvReader&)>& matches);

/// Whether the row has titles for both ends.
bool is_header(const CsvReader& row);

/// Throws InputError if two columns mean the same, or a title looks like a misspelling.
TableHeader read_header(const CsvReader& row);

/// The decimal mark that the rows after `reader`'s show in the columns from `first` to `last`.
DecimalMark find_decimal_mark(const Reading& reading, CsvReader reader, std::size_t first, std::size_t last);

}  // namespace gmpls
