// Lays rows out in columns. It keeps only the text of their cells, so a long list need not be held as JSON values.
#pragma once

#include <string>
#include <vector>

#include "daemon/ctl/output.h"

namespace gmpls::ctl {

class TextTable {
 public:
  TextTable(std::vector<Column> columns, TableStyle style);

  void add(const Json& row);
  /// `row` is not called if the table already has all the rows that it shows.
  void add_fields(const JsonFields& row);

  std::string text() const;

 private:
  struct Layout {
    std::size_t width = 0;
    bool has_numbers = false;
  };

  bool is_full() const { return style_.most_rows != 0 && rows_ >= style_.most_rows; }
  void add_cell(std::size_t column, const std::string& cell);

  std::vector<Column> columns_;
  TableStyle style_;
  std::vector<Layout> layouts_;
  /// Row by row, each ended by a newline. A cell is printable, so it has none of its own.
  std::string cells_;
  /// With those that are not shown.
  std::size_t rows_ = 0;
};

}  // namespace gmpls::ctl
