// Excel's workbooks, as text in cells.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "lib/formats/readers.h"

namespace gmpls {

struct Sheet {
  struct Row {
    /// From 1, as the spreadsheet shows it.
    std::size_t number = 0;
    std::vector<std::string> cells;

    /// Trimmed, and empty past the end of the row.
    std::string_view cell(std::size_t column) const { return column < cells.size() ? trim(cells[column]) : ""; }
  };

  std::string name;
  /// Those that hold anything, in order.
  std::vector<Row> rows;
};

struct Workbook {
  std::vector<Sheet> sheets;

  /// Whatever its case. Null if there is none.
  const Sheet* sheet_named(std::string_view name) const;
};

/// Fills in a workbook's cells, and keeps them all within the limits.
class CellWriter {
 public:
  /// Blank text is left out. Throws InputError.
  void set(Sheet::Row& row, std::size_t column, std::string text);

 private:
  std::size_t cells_ = 0;
  std::size_t bytes_ = 0;
};

/// Whether the bytes start as an .xlsx or an .xls file does.
bool is_workbook(std::string_view bytes);

/// Each throws InputError.
Workbook read_workbook(std::string_view bytes);
Workbook read_xlsx(std::string_view bytes);
Workbook read_xls(std::string_view bytes);

/// A sheet as CSV whose lines are its rows: the one of that name, or the only one, or the one that is named for what is
/// wanted. Throws InputError.
std::string sheet_as_table(const Workbook& book, std::string_view name, bool wants_network);

bool is_gnpy_workbook(const Workbook& book);
void read_gnpy_workbook(Reading& reading, const Workbook& book);

}  // namespace gmpls
