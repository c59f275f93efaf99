// What --csv and --html write, for every command that has them. Both are made from the command's JSON.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "daemon/ctl/command.h"
#include "lib/report/page.h"

namespace gmpls::ctl {

/// A column for each path, such as "statistics.overhead", headed by its last part.
std::string csv_table(const Json& rows, const std::vector<std::string>& paths);

/// For a summary that has `worst_detour`, as in the plan document.
std::string as_worst_detour(const Json& summary);

/// A header and rows, with the same cells as on the terminal.
std::pair<Page::Row, std::vector<Page::Row>> table_cells(const Json& rows, const std::vector<Column>& columns);

/// `summary` is as for Page::table.
void add_table(Page& page, const Json& rows, const std::vector<Column>& columns, std::string_view summary = {});

class ReportFiles {
 public:
  using Make = std::function<std::string()>;

  /// Throws InputError if a file cannot be written, so make it before the long work.
  explicit ReportFiles(const Arguments& arguments);

  /// Makes only those that were asked for.
  void write(const Make& csv, const Make& html) const;

 private:
  std::optional<std::string> csv_path_;
  std::optional<std::string> html_path_;
};

}  // namespace gmpls::ctl
