#include "daemon/ctl/reports.h"

#include <algorithm>

#include "daemon/files/files.h"
#include "lib/formats/csv.h"

namespace gmpls::ctl {

std::string csv_table(const Json& rows, const std::vector<std::string>& paths) {
  std::vector<std::string> cells(paths.size());
  std::ranges::transform(paths, cells.begin(),
                         [](const std::string& path) { return path.substr(path.rfind('.') + 1); });
  std::string text = csv_row(cells);
  for (const Json& row : rows) {
    std::ranges::transform(paths, cells.begin(), [&](const std::string& path) {
      const Json* value = find_path(row, path);
      return value == nullptr || value->is_null() ? "" : value->is_string() ? as_text(*value) : value->dump();
    });
    text += csv_row(cells);
  }
  return text;
}

std::string as_worst_detour(const Json& summary) {
  const Json& detour = summary["worst_detour"];
  return detour.is_null() ? "none" : as_text(detour["text"]);
}

std::pair<Page::Row, std::vector<Page::Row>> table_cells(const Json& rows, const std::vector<Column>& columns) {
  Page::Row header;
  std::vector<Page::Row> cells(rows.size());
  for (const Column& column : columns) {
    header.push_back(column.title.front() + lower_case(column.title.substr(1)));
    for (std::size_t row = 0; row < rows.size(); ++row) {
      cells[row].push_back(cell_text(rows[row], column));
    }
  }
  return {std::move(header), std::move(cells)};
}

void add_table(Page& page, const Json& rows, const std::vector<Column>& columns, std::string_view summary) {
  const auto [header, cells] = table_cells(rows, columns);
  page.table(header, cells, summary);
}

ReportFiles::ReportFiles(const Arguments& arguments)
    : csv_path_(arguments.text("--csv")), html_path_(arguments.text("--html")) {
  for (const auto& path : {csv_path_, html_path_}) {
    if (path) {
      check_writable(*path);
    }
  }
}

void ReportFiles::write(const Make& csv, const Make& html) const {
  if (csv_path_) {
    write_file(*csv_path_, csv());
  }
  if (html_path_) {
    write_file(*html_path_, html());
  }
}

}  // namespace gmpls::ctl
