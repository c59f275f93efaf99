#include "lib/formats/csv.h"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include "lib/formats/limits.h"
#include "lib/network/input_error.h"
#include "lib/network/number.h"

namespace gmpls {
namespace {

/// Whether, after any apostrophes, it starts as a formula does.
bool could_be_formula(std::string_view cell) {
  const std::size_t first = cell.find_first_not_of('\'');
  return first != std::string_view::npos && std::string_view("=+-@\t\r").find(cell[first]) != std::string_view::npos;
}

bool is_plain_number(std::string_view cell) {
  double value = 0;
  return cell.find_first_not_of("0123456789.e+-") == std::string_view::npos &&
         std::from_chars(cell.begin(), cell.end(), value).ptr == cell.end();
}

}  // namespace

bool CsvReader::ends_cell(char letter) const {
  return letter == delimiter_ || letter == '\n' || (delimiter_ == ' ' && letter == '\t');
}

void CsvReader::skip_padding() {
  while (rest_.starts_with(' ') || (rest_.starts_with('\t') && delimiter_ != '\t')) {
    rest_.remove_prefix(1);
  }
}

bool CsvReader::next() {
  cells_.clear();
  while (cells_.empty() && !rest_.empty()) {
    read_row();
    written_cells_ = cells_.size();
    while (!cells_.empty() && cells_.back().empty()) {
      cells_.pop_back();
    }
  }
  return !cells_.empty();
}

void CsvReader::read_row() {
  if (!unescaped_.empty()) {
    unescaped_.clear();
  }
  row_line_ = next_line_;
  skip_padding();
  comment_ = rest_.starts_with('#');
  for (bool more = true; more;) {
    skip_padding();
    if (rest_.starts_with('"') && (!comment_ || delimiter_ != ' ')) {
      cells_.push_back(read_quoted());
    } else {
      const std::string_view cell(rest_.begin(), std::ranges::find_if(rest_, [&](char at) { return ends_cell(at); }));
      cells_.push_back(trim(cell));
      rest_.remove_prefix(cell.size());
    }
    if (cells_.size() > limits::nodes + 1) {
      throw InputError(fmt::format("over the limit of {} columns", limits::nodes + 1));
    }
    more = !rest_.empty() && rest_.front() != '\n';
    rest_.remove_prefix(rest_.empty() ? 0 : 1);
  }
  ++next_line_;
}

std::string_view CsvReader::read_quoted() {
  std::size_t close = rest_.find('"', 1);
  bool doubled = false;
  while (close != std::string_view::npos && rest_.substr(close).starts_with("\"\"")) {
    doubled = true;
    close = rest_.find('"', close + 2);
  }
  if (close == std::string_view::npos) {
    throw InputError("a quote opens here and is never closed");
  }
  const std::string_view cell = rest_.substr(1, close - 1);
  next_line_ += static_cast<std::size_t>(std::ranges::count(cell, '\n'));
  rest_.remove_prefix(close + 1);
  if (delimiter_ != ' ') {
    skip_padding();
  }
  if (!rest_.empty() && !ends_cell(rest_.front())) {
    throw InputError("text follows a closing quote; inside quotes, write a quote as \"\"");
  }
  if (!doubled) {
    return cell;
  }
  std::string plain;
  for (std::size_t at = 0; at < cell.size(); at += cell[at] == '"' ? 2 : 1) {
    plain += cell[at];
  }
  return *unescaped_.emplace_back(std::make_shared<const std::string>(std::move(plain)));
}

std::string csv_row(std::span<const std::string> cells) {
  std::string row;
  for (const std::string& cell : cells) {
    const bool quote = cell.find_first_of(",;\t\"\n\r#") != std::string::npos || trim(cell) != cell;
    row += &cell == cells.data() ? "" : ",";
    row += quote ? "\"" : "";
    row += could_be_formula(cell) && !is_plain_number(cell) ? "'" : "";
    for (const char letter : cell) {
      row.append(letter == '"' ? 2 : 1, letter);
    }
    row += quote ? "\"" : "";
  }
  return row + '\n';
}

std::string_view without_formula_guard(std::string_view cell) {
  return cell.starts_with('\'') && could_be_formula(cell) ? cell.substr(1) : cell;
}

}  // namespace gmpls
