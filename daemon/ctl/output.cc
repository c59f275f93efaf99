#include "daemon/ctl/output.h"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/text.h"
#include "lib/network/rate.h"

namespace gmpls::ctl {
namespace {

using Row = std::vector<std::string>;

std::string joined(const Json& list, std::string_view separator) {
  std::string text;
  for (const Json& item : list) {
    text.append(&item == &list.front() ? "" : separator).append(as_text(item));
  }
  return list.empty() ? "-" : text;
}

std::string align(const std::vector<Row>& rows, const std::vector<bool>& to_right) {
  std::vector<std::size_t> widths(to_right.size());
  for (const Row& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], display_width(row[column]));
    }
  }
  std::string text;
  for (const Row& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::size_t padding = widths[column] - display_width(row[column]);
      const bool last = column + 1 == row.size();
      text.append(to_right[column] ? padding : 0, ' ').append(row[column]);
      text.append(last ? 0 : 2 + (to_right[column] ? 0 : padding), ' ');
    }
    text += '\n';
  }
  return text;
}

std::string line_if_any(const std::string& text) { return text.empty() ? "" : printable(text) + '\n'; }

}  // namespace

const Json* find_path(const Json& data, std::string_view path) {
  const Json* at = &data;
  while (!path.empty()) {
    const std::size_t end = std::min(path.find('.'), path.size());
    const auto found = at->find(std::string(path.substr(0, end)));
    if (found == at->end()) {
      return nullptr;
    }
    at = &*found;
    path.remove_prefix(std::min(end + 1, path.size()));
  }
  return at;
}

std::string cell_text(const Json& row, const Column& column) {
  const Json* value = find_path(row, column.key);
  return value == nullptr || value->is_null() ? "-" : printable(column.format(*value));
}

std::string as_rate(const Json& value) { return to_string(Rate{value.get<std::int64_t>()}); }

std::string as_percent(const Json& value) { return fmt::format("{:.1f}%", 100 * value.get<double>()); }

std::string as_route(const Json& value) { return joined(value, ">"); }

std::string as_text(const Json& value) {
  if (value.is_string()) {
    return value.get<std::string>();
  }
  if (value.is_boolean()) {
    return value.get<bool>() ? "yes" : "no";
  }
  if (value.is_number_float()) {
    const auto number = value.get<double>();
    return std::abs(number) < 1 ? fmt::format("{:.3g}", number) : fmt::format("{}", std::round(number * 1000) / 1000);
  }
  if (value.is_array()) {
    return joined(value, ", ");
  }
  return value.is_null() ? "-" : to_json_text(value);
}

Section table(std::string key, std::vector<Column> columns, TableStyle style) {
  return [key = std::move(key), columns = std::move(columns), style = std::move(style)](const Json& data) {
    const Json* items = find_path(data, key);
    if (items == nullptr || items->empty()) {
      return line_if_any(style.if_empty);
    }
    const std::size_t shown = style.most_rows == 0 ? items->size() : std::min(items->size(), style.most_rows);
    const std::size_t first = style.header ? 1 : 0;
    std::vector<Row> rows(first + shown);
    std::vector<bool> to_right;
    for (const Column& column : columns) {
      if (style.header) {
        rows.front().push_back(printable(column.title));
      }
      bool numbers = false;
      for (std::size_t item = 0; item < shown; ++item) {
        const Json* value = find_path((*items)[item], column.key);
        numbers = numbers || (value != nullptr && value->is_number());
        rows[first + item].push_back(cell_text((*items)[item], column));
      }
      to_right.push_back(numbers);
    }
    return line_if_any(style.title) + align(rows, to_right) +
           (shown < items->size() ? fmt::format("... and {} more; --json has them all\n", items->size() - shown) : "");
  };
}

Section fields(std::string key, std::vector<Column> columns, std::string title) {
  return [key = std::move(key), columns = std::move(columns), title = std::move(title)](const Json& data) {
    const Json* object = find_path(data, key);
    std::vector<Row> rows;
    for (const Column& column : columns) {
      if (object != nullptr && find_path(*object, column.key) != nullptr) {
        rows.push_back({printable(column.title), cell_text(*object, column)});
      }
    }
    return rows.empty() ? "" : line_if_any(title) + align(rows, {false, false});
  };
}

Section line(std::function<std::string(const Json&)> make) {
  return [make = std::move(make)](const Json& data) { return line_if_any(make(data)); };
}

std::string render(const Output& output) {
  std::string text;
  for (const Section& section : output.sections) {
    const std::string part = section(output.data);
    text.append(text.empty() || part.empty() ? "" : "\n").append(part);
  }
  return text;
}

std::string to_json_text(const Json& data) { return data.dump(-1, ' ', false, Json::error_handler_t::replace); }

}  // namespace gmpls::ctl
