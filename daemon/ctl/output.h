// What a command has to say: JSON data, and how to lay that same data out as text. Text has no other source, so
// the two cannot disagree.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <nlohmann/json.hpp>

#include "lib/plan/json_lists.h"

namespace gmpls::ctl {

using Json = nlohmann::ordered_json;

template <typename Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

/// Turns a value that is not null into a cell.
using Formatter = std::function<std::string(const Json&)>;

/// Bit/s as "2.5G".
std::string as_rate(const Json& value);
/// 0.256 as "25.6%".
std::string as_percent(const Json& value);
/// A list of names as "A>X>B".
std::string as_route(const Json& value);
/// The default: text as it is, yes or no, numbers to three decimals, lists with commas, and "-" for null.
std::string as_text(const Json& value);

struct Column {
  std::string title;
  /// A field of the row, or a path such as "summary.labels". Empty gives the formatter the whole row.
  std::string key;
  Formatter format = as_text;
};

/// Null if there is nothing at a path such as "summary.labels".
const Json* find_path(const Json& data, std::string_view path);
/// Printable, and "-" for a value that is null or absent.
std::string cell_text(const Json& row, const Column& column);

/// The text as a printable line, or nothing if it is empty.
std::string line_if_any(const std::string& text);

/// Makes some lines of text from the data. It must pass names through printable(); the makers below do.
using Section = std::function<std::string(const Json&)>;

struct TableStyle {
  /// A line above the table.
  std::string title;
  /// Shown in place of a table with no rows. If empty, nothing is shown.
  std::string if_empty;
  /// The rows to show before "... and N more"; 0 for all.
  std::size_t most_rows = 0;
  bool header = true;
};

/// A row for each item of the list at `key`. Columns of numbers align to the right.
Section table(std::string key, std::vector<Column> columns, TableStyle style = {});
/// A line "title  value" for each field that is present in the object at `key`, or in the whole data if it is empty.
Section fields(std::string key, std::vector<Column> columns, std::string title = {});
/// One line, or none if `make` returns nothing.
Section line(std::function<std::string(const Json&)> make);

class TextTable;

struct Output {
  Json data;
  /// Printed in order, with a blank line between them.
  std::vector<Section> sections;
  /// Set when the job was not done, or done in part. It goes to standard error and, as "error", into the JSON, and
  /// the exit status is 1.
  std::string failure;
  /// Set in place of `data` by a command whose whole output is a JSON document that it got as text, and that has not
  /// failed.
  std::vector<std::string> document;
  /// Rows that Console::add_row has already turned into JSON text. They belong to the lists in `data`.
  JsonLists lists;
  /// Without --json, Console::add_row gives its rows to these instead.
  std::map<std::string, std::shared_ptr<TextTable>, std::less<>> long_tables;

  /// Adds an empty list to the data and a table of it to the sections, for Console::add_row to fill.
  void add_long_table(const std::string& list, std::vector<Column> columns, TableStyle style = {});
};

std::string render(const Output& output);

/// On one line, with any invalid UTF-8 replaced.
std::string to_json_text(const Json& data);

}  // namespace gmpls::ctl
