#include "lib/formats/table_header.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace gmpls {
namespace {

/// The titles of each Field, in lower case and without spaces or punctuation.
constexpr std::array<std::string_view, field_count> synonyms{
    " from source src origin ingress head headend start aend node1 nodea fromnode sourcenode srcnode ",
    " to target dst dest destination egress tail tailend end sink zend node2 nodeb tonode targetnode dstnode "
    "destinationnode ",
    " bandwidth bw rate bitrate datarate demand demandvalue traffic volume value capacity speed linkspeed ",
    " name lsp lspname demandname ",
    " route path explicitroute ero ",
    " metric weight cost igpmetric ",
    " wavelengths channels lambdas ",
    " maxlabels "};

struct Title {
  std::optional<Field> field;
  std::optional<Rate> unit;
};

std::string letters_of(std::string_view text) {
  std::string letters = lower_case(text);
  std::erase_if(letters, [](char letter) { return std::string_view(" _-.:#*\n\t").find(letter) != std::string::npos; });
  return letters;
}

std::optional<Field> field_titled(std::string_view title) {
  const std::string word = " " + letters_of(title) + " ";
  for (std::size_t field = 0; field < field_count; ++field) {
    if (synonyms[field].find(word) != std::string_view::npos) {
      return static_cast<Field>(field);
    }
  }
  return std::nullopt;
}

Title read_title(std::string_view title) {
  if (const auto field = field_titled(title)) {
    return {field};
  }
  // "Gbps", "bandwidth (Gbit/s)", "bw_gbps" or "rate in Mbps".
  const std::size_t bracket = title.find_first_of("([");
  const std::size_t cut = bracket != std::string_view::npos ? bracket : title.find_last_of(" _-");
  if (cut == std::string_view::npos) {
    const auto unit = title.size() > 2 && !lower_case(title).ends_with("bytes") ? rate_unit(title) : std::nullopt;
    return {unit ? std::optional(Field::bandwidth) : std::nullopt, unit};
  }
  std::string_view word = trim(title.substr(0, cut));
  word.remove_suffix(word.ends_with(" in") ? 3 : 0);
  if (field_titled(word) != Field::bandwidth) {
    return {bracket != std::string_view::npos ? field_titled(word) : std::nullopt};
  }
  std::string_view suffix = title.substr(cut + 1);
  suffix = trim(suffix.substr(0, suffix.find_first_of(")]")));
  const auto unit = rate_unit(suffix);
  if (!unit && bracket != std::string_view::npos) {
    throw InputError(
        fmt::format("unknown unit '{}' in the column '{}'; use one such as Mbit/s or Gbps", suffix, title));
  }
  return {unit ? std::optional(Field::bandwidth) : std::nullopt, unit};
}

/// Excel's first line "sep=;" names the delimiter.
std::string_view likely_delimiters(std::string_view text) {
  return text.starts_with("sep=") && text.size() > 5 && text[5] == '\n' ? text.substr(4, 1) : ",;\t| ";
}

}  // namespace

std::optional<CsvReader> find_row(const Source& source, const std::function<bool(const CsvReader&)>& matches) {
  constexpr int searched_rows = 50;
  std::optional<CsvReader> earliest;
  for (const char delimiter : likely_delimiters(source.text())) {
    CsvReader reader(source.text(), delimiter);
    try {
      for (int row = 0; row < searched_rows && reader.next() && (!earliest || reader.line() < earliest->line());
           ++row) {
        if (matches(reader)) {
          earliest = std::move(reader);
          break;
        }
      }
    } catch (const InputError&) {
      continue;  // The quotes make no sense with this delimiter.
    }
  }
  return earliest;
}

bool is_title(std::string_view cell) { return field_titled(cell).has_value(); }

bool is_header(const CsvReader& row) {
  const auto has = [&](Field field) {
    return std::ranges::any_of(row.cells(), [&](std::string_view cell) {
      // Single letters are as likely to be the names of nodes.
      return cell.size() > 1 && field_titled(cell.substr(0, cell.find_first_of("(["))) == field;
    });
  };
  // Cut at its spaces, a title such as "Traffic from Oslo to Rome" has both words too.
  const bool prose =
      row.delimiter() == ' ' && (row.cells().size() > field_count + 1 ||
                                 std::ranges::count_if(row.cells(), is_title) + 1 < std::ssize(row.cells()));
  return !prose && has(Field::from) && has(Field::to);
}

TableHeader read_header(const CsvReader& row) {
  const std::array<std::string, 5> main_titles{"bandwidth", "route", "capacity", "metric", "wavelengths"};
  TableHeader header;
  auto cells = row.cells();
  // "# source target weight"
  cells = cells.subspan(row.delimiter() == ' ' && cells.front() == "#" ? 1 : 0);
  for (const std::string_view cell : cells) {
    const Title title = cell.size() > 1 ? read_title(cell) : Title{};
    if (title.field) {
      auto& column = header.columns[raw(*title.field)];
      if (column) {
        throw InputError(
            fmt::format("the columns '{}' and '{}' mean the same; rename or remove one", header.titles[*column], cell));
      }
      column = header.titles.size();
      header.unit = title.unit ? title.unit : header.unit;
    }
    header.titles.emplace_back(cell);
  }
  for (const std::string& title : header.titles) {
    const auto nearest = read_title(title).field ? std::nullopt : nearest_name(title, main_titles);
    const auto same_start = [&] { return lower_case(title.substr(0, 1)) == nearest->substr(0, 1); };
    if (nearest && same_start() && !header.column(*field_titled(*nearest))) {
      throw InputError(unknown_name("column", title, main_titles));
    }
  }
  return header;
}

DecimalMark find_decimal_mark(const Reading& reading, CsvReader reader, std::size_t first, std::size_t last) {
  if (reading.options.decimal_mark) {
    return *reading.options.decimal_mark;
  }
  std::optional<DecimalMark> proven;
  try {
    for (bool more = true; more; more = reader.next()) {
      for (std::size_t column = first; column <= last && column < reader.cells().size(); ++column) {
        const auto mark = proven_decimal_mark(reader.cell(column));
        if (mark && proven && mark != proven) {
          return DecimalMark::unknown;
        }
        proven = mark ? mark : proven;
      }
    }
  } catch (const InputError& error) {
    reading.source.fail(reader.line(), error.what());
  }
  // Semicolons are what a spreadsheet writes where the comma is the decimal mark, but people use them anywhere.
  return proven.value_or(reader.delimiter() == ';' ? DecimalMark::unknown : DecimalMark::usually_point);
}

std::string_view TableHeader::cell(const CsvReader& row, Field field) const {
  const auto position = column(field);
  return position ? without_formula_guard(row.cell(*position)) : "";
}

std::string_view TableHeader::required(const CsvReader& row, Field field) const {
  const std::string_view text = cell(row, field);
  if (text.empty()) {
    throw InputError(fmt::format("the '{}' cell is empty", titles[*column(field)]));
  }
  return text;
}

void TableHeader::warn_of_others(Source& source, std::size_t line, std::initializer_list<Field> used) const {
  for (std::size_t position = 0; position < titles.size(); ++position) {
    if (std::ranges::none_of(used, [&](Field field) { return column(field) == position; }) &&
        !titles[position].empty()) {
      source.warn(line, fmt::format("the column '{}' is not used", titles[position]));
    }
  }
}

std::optional<Rate> unit_named_in(std::string_view text) {
  std::optional<Rate> unit;
  for (bool after_number = false; !text.empty();) {
    const std::string_view word = text.substr(0, text.find_first_of(" \t\n,;:.|\"()[]"));
    const bool spaced = text.substr(word.size()).starts_with(' ');
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    const std::string lower = lower_case(word);
    const bool spelt_out = lower.ends_with("bps") || lower.ends_with("/s") || lower.ends_with("bit");
    // "Upgrade to 100 Gbps" names a rate, and not the table's unit.
    const bool of_a_rate = std::exchange(after_number, word.find_first_of("0123456789") == 0 && spaced);
    if (const auto named = spelt_out && !of_a_rate ? rate_unit(word) : std::nullopt) {
      if (unit && unit != named) {
        throw InputError("the title names two units; put the one that holds in the header");
      }
      unit = named;
    }
  }
  return unit;
}

Rate table_unit(Source& source, std::size_t header_line, std::optional<Rate> own) {
  if (own) {
    return *own;
  }
  std::size_t end = 0;
  for (std::size_t line = 1; line < header_line; ++line) {
    end = source.text().find('\n', end) + 1;
  }
  const Rate unit =
      source.at(1, [&] { return unit_named_in(std::string_view(source.text()).substr(0, end)); }).value_or(mbps(1));
  if (unit != mbps(1)) {
    source.warn(header_line,
                fmt::format("a bare 1 was read as {}bit/s, the unit that the title names", to_string(unit)));
  }
  return unit;
}

void check_width(const CsvReader& row, std::size_t width) {
  if (row.cells().size() > width) {
    throw InputError(fmt::format("this row has {} cells and the first has {}; put quotes around a cell that holds '{}'",
                                 row.cells().size(), width, row.delimiter()));
  }
}

}  // namespace gmpls
