#include "lib/formats/workbook.h"

#include <algorithm>

#include <fmt/format.h>

#include "lib/formats/limits.h"

namespace gmpls {
namespace {

constexpr std::string_view zip_signature = "PK\x03\x04";
constexpr std::string_view xls_signature = "\xd0\xcf\x11\xe0";

const Sheet& choose_sheet(const Workbook& book, std::string_view name, bool wants_network) {
  std::vector<std::string> names;
  for (const Sheet& sheet : book.sheets) {
    if (!sheet.rows.empty()) {
      names.push_back(sheet.name);
    }
  }
  if (names.empty()) {
    throw InputError("the workbook is empty");
  }
  const auto usual = wants_network ? std::vector<std::string_view>{name, "links", "edges"}
                                   : std::vector<std::string_view>{name, "demands", "traffic"};
  for (const std::string_view wanted : usual) {
    if (const Sheet* sheet = book.sheet_named(wanted); sheet != nullptr && !sheet->rows.empty()) {
      return *sheet;
    }
    if (!name.empty()) {
      throw InputError(fmt::format("the sheet '{}' is empty", name));
    }
  }
  if (names.size() > 1) {
    throw InputError(fmt::format("choose one of the workbook's sheets with --sheet: {}", fmt::join(names, ", ")));
  }
  return *std::ranges::find_if(book.sheets, [](const Sheet& sheet) { return !sheet.rows.empty(); });
}

/// Unlike csv_row, it guards no formula and leaves a comment a comment.
std::string table_cell(std::string_view text) {
  std::string cell;
  for (const char letter : text) {
    cell.append(letter == '"' ? 2 : 1, letter == '\n' || letter == '\r' ? ' ' : letter);
  }
  const bool comment = text.starts_with("# ") && text.find('"') == std::string_view::npos;
  return !comment && text.find_first_of(",\"#") != std::string_view::npos ? '"' + cell + '"' : cell;
}

}  // namespace

const Sheet* Workbook::sheet_named(std::string_view name) const {
  const auto found =
      std::ranges::find(sheets, lower_case(name), [](const Sheet& sheet) { return lower_case(trim(sheet.name)); });
  return found == sheets.end() ? nullptr : &*found;
}

void CellWriter::set(Sheet::Row& row, std::size_t column, std::string text) {
  if (trim(text).empty()) {
    return;
  }
  const std::size_t width = std::max(row.cells.size(), column + 1);
  cells_ += width - row.cells.size();
  bytes_ += text.size();
  if (cells_ > limits::cells || bytes_ > limits::file_bytes) {
    throw InputError(fmt::format("over the limit of {} cells, or {} bytes in them", limits::cells, limits::file_bytes));
  }
  row.cells.resize(width);
  row.cells[column] = std::move(text);
}

bool is_workbook(std::string_view bytes) {
  return bytes.starts_with(zip_signature) || bytes.starts_with(xls_signature);
}

Workbook read_workbook(std::string_view bytes) {
  if (bytes.size() > limits::file_bytes) {
    throw InputError(fmt::format("over the limit of {} bytes", limits::file_bytes));
  }
  return bytes.starts_with(zip_signature) ? read_xlsx(bytes) : read_xls(bytes);
}

std::string sheet_as_table(const Workbook& book, std::string_view name, bool wants_network) {
  if (!name.empty() && book.sheet_named(name) == nullptr) {
    std::vector<std::string> names(book.sheets.size());
    std::ranges::transform(book.sheets, names.begin(), &Sheet::name);
    throw InputError(unknown_name("sheet", name, names));
  }
  const Sheet& sheet = choose_sheet(book, name, wants_network);
  // A table need not start in column A, and every row of a matrix must be as wide as the others.
  std::size_t left = SIZE_MAX;
  std::size_t right = 0;
  for (const Sheet::Row& row : sheet.rows) {
    const auto filled = std::ranges::find_if(row.cells, [](const std::string& cell) { return !cell.empty(); });
    left = std::min<std::size_t>(left, filled - row.cells.begin());
    right = std::max(right, row.cells.size());
  }
  if ((right - left) * sheet.rows.size() > limits::cells) {
    throw InputError(fmt::format("over the limit of {} cells", limits::cells));
  }
  std::string text;
  std::size_t line = 1;
  for (const Sheet::Row& row : sheet.rows) {
    text.append(row.number - line, '\n');
    line = row.number;
    for (std::size_t column = left; column < right; ++column) {
      text.append(column > left ? 1 : 0, ',').append(table_cell(row.cell(column)));
    }
  }
  return text + '\n';
}

}  // namespace gmpls
