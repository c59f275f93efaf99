#include "daemon/ctl/output.h"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

#include <fmt/core.h>

#include "daemon/ctl/text_table.h"
#include "lib/formats/text.h"
#include "lib/network/rate.h"

namespace gmpls::ctl {
namespace {

std::string joined(const Json& list, std::string_view separator) {
  std::string text;
  for (const Json& item : list) {
    text.append(&item == &list.front() ? "" : separator).append(as_text(item));
  }
  return list.empty() ? "-" : text;
}

}  // namespace

std::string line_if_any(const std::string& text) { return text.empty() ? "" : printable(text) + '\n'; }

const Json* find_path(const Json& data, std::string_view path) {
  const Json* at = &data;
  while (!path.empty()) {
    const std::size_t end = std::min(path.find('.'), path.size());
    const auto found = at->find(path.substr(0, end));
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
  if (value.is_number_unsigned()) {
    return std::to_string(value.get<std::uint64_t>());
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
    TextTable rows(columns, style);
    if (const Json* items = find_path(data, key)) {
      for (const Json& item : *items) {
        rows.add(item);
      }
    }
    return rows.text();
  };
}

void Output::add_long_table(const std::string& list, std::vector<Column> columns, TableStyle style) {
  const auto rows = long_tables[list] = std::make_shared<TextTable>(std::move(columns), std::move(style));
  data[list] = Json::array();
  sections.emplace_back([rows](const Json& /*data*/) { return rows->text(); });
}

Section fields(std::string key, std::vector<Column> columns, std::string title) {
  return [key = std::move(key), columns = std::move(columns), title = std::move(title)](const Json& data) {
    const Json* object = find_path(data, key);
    TextTable rows({{"", "title"}, {"", "value"}}, {.title = title, .header = false});
    for (const Column& column : columns) {
      if (object != nullptr && find_path(*object, column.key) != nullptr) {
        rows.add(Json{{"title", column.title}, {"value", cell_text(*object, column)}});
      }
    }
    return rows.text();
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
