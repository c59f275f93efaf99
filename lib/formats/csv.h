// Delimited text (RFC 4180, with any delimiter), a row at a time.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gmpls {

class CsvReader {
 public:
  /// A delimiter of ' ' stands for any run of spaces and tabs.
  CsvReader(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  /// Moves to the next row that has anything in it, and returns false at the end.
  /// Throws InputError for a quote that is not closed, or is followed by more text.
  bool next();
  /// The line on which the row starts.
  std::size_t line() const { return row_line_; }
  /// Trimmed unless quoted, and without empty cells at the end. Valid until the next row.
  std::span<const std::string_view> cells() const { return cells_; }
  /// How many cells the row has, with the empty ones at its end.
  std::size_t written_cells() const { return written_cells_; }
  /// Empty past the end of the row.
  std::string_view cell(std::size_t column) const { return column < cells_.size() ? cells_[column] : ""; }
  /// Whether the row begins with an unquoted '#'.
  bool looks_like_comment() const { return comment_; }
  char delimiter() const { return delimiter_; }

 private:
  bool ends_cell(char letter) const;
  void skip_padding();
  void read_row();
  std::string_view read_quoted();

  std::string_view rest_;
  char delimiter_;
  std::size_t next_line_ = 1;
  std::size_t row_line_ = 0;
  std::size_t written_cells_ = 0;
  bool comment_ = false;
  std::vector<std::string_view> cells_;
  /// The cells of this row that held doubled quotes. Shared, so that the cells of a copy stay valid.
  std::vector<std::shared_ptr<const std::string>> unescaped_;
};

/// One line of CSV. A text cell that a spreadsheet would run as a formula gets a leading apostrophe, which
/// without_formula_guard takes off again.
std::string csv_row(std::span<const std::string> cells);

std::string_view without_formula_guard(std::string_view cell);

}  // namespace gmpls
