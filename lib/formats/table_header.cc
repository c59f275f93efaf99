#include "lib/formats/table_header.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "lib/network/units.h"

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
    " maxlabels ",
    " length distance dist linklength fibrelength fiberlength ",
    " delay latency linkdelay propagationdelay ",
    " srlgs srlg ",
    " maxdelay maxlatency delaybound latencybound ",
    " protect "};

struct Title {
  std::optional<Field> field;
  std::string_view unit;
  /// The column holds the unit of `field`, or with no field that of the column before it.
  bool gives_units = false;
};

constexpr std::array measured_fields{Field::bandwidth, Field::length, Field::delay, Field::max_delay};

bool is_measured(std::optional<Field> field) { return std::ranges::count(measured_fields, field) > 0; }

bool is_unit_of(Field field, std::string_view unit) {
  if (field == Field::bandwidth) {
    return rate_unit(unit).has_value();
  }
  return (field == Field::length ? length_unit(unit) : delay_unit(unit)).has_value();
}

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
  if (const std::string letters = letters_of(title); letters.ends_with("unit") || letters.ends_with("units")) {
    const std::string stem = letters.substr(0, letters.rfind("unit"));
    return stem.empty() || is_measured(field_titled(stem)) ? Title{field_titled(stem), {}, true} : Title{};
  }
  // "Gbps", "km", "bandwidth (Gbit/s)", "bw_gbps" or "rate in Mbps".
  const std::size_t bracket = title.find_first_of("([");
  const std::size_t cut = bracket != std::string_view::npos ? bracket : title.find_last_of(" _-");
  if (cut == std::string_view::npos) {
    if (title.size() > 2 && !lower_case(title).ends_with("bytes") && rate_unit(title)) {
      return {Field::bandwidth, title};
    }
    return lower_case(title) == "km" ? Title{Field::length, title} : Title{};
  }
  std::string_view word = trim(title.substr(0, cut));
  word.remove_suffix(word.ends_with(" in") || word.ends_with("_in") ? 3 : 0);
  const auto field = field_titled(word);
  if (!is_measured(field)) {
    return {bracket != std::string_view::npos ? field : std::nullopt};
  }
  std::string_view suffix = title.substr(cut + 1);
  suffix = trim(suffix.substr(0, suffix.find_first_of(")]")));
  if (is_unit_of(*field, suffix)) {
    return {field, suffix};
  }
  if (bracket != std::string_view::npos) {
    throw InputError(fmt::format("unknown unit '{}' in the column '{}'; use one such as {}", suffix, title,
                                 field == Field::bandwidth ? "Mbit/s or Gbps"
                                 : field == Field::length  ? "km or m"
                                                           : "ms or us"));
  }
  return {};
}

bool is_title_with_unit(std::string_view cell) {
  try {
    const Title title = read_title(cell);
    return title.field || title.gives_units;
  } catch (const InputError&) {
    return true;
  }
}

/// A column that is merely called "unit" belongs to the nearest measured column before it.
Field measured_before(const TableHeader& header) {
  const Field nearest = std::ranges::max(measured_fields, {}, [&](Field field) { return header.column(field); });
  return header.column(nearest) ? nearest : Field::bandwidth;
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
                                 std::ranges::count_if(row.cells(), is_title_with_unit) + 1 < std::ssize(row.cells()));
  return !prose && has(Field::from) && has(Field::to);
}

TableHeader read_header(const CsvReader& row) {
  const std::array<std::string, 8> main_titles{"bandwidth",   "route",  "capacity", "metric",
                                               "wavelengths", "length", "distance", "max_delay"};
  TableHeader header;
  auto cells = row.cells();
  // "# source target weight"
  cells = cells.subspan(row.delimiter() == ' ' && cells.front() == "#" ? 1 : 0);
  for (const std::string_view cell : cells) {
    const Title title = cell.size() > 1 ? read_title(cell) : Title{};
    if (title.field || title.gives_units) {
      const auto field = raw(title.field.value_or(measured_before(header)));
      auto& column = title.gives_units ? header.unit_columns[field] : header.columns[field];
      if (column) {
        throw InputError(
            fmt::format("the columns '{}' and '{}' mean the same; rename or remove one", header.titles[*column], cell));
      }
      column = header.titles.size();
      header.units[field] += title.unit;
    }
    header.titles.emplace_back(cell);
  }
  for (const std::string& title : header.titles) {
    const auto nearest = is_title_with_unit(title) ? std::nullopt : nearest_name(title, main_titles);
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

std::string TableHeader::amount(const CsvReader& row, Field field) const {
  std::string text(cell(row, field));
  const auto position = unit_columns[raw(field)];
  const std::string_view unit = position && !row.cell(*position).empty() ? row.cell(*position) : units[raw(field)];
  return is_bare(text) && !unit.empty() ? text.append(" ").append(unit) : text;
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
    if (std::ranges::none_of(
            used, [&](Field field) { return column(field) == position || unit_columns[raw(field)] == position; }) &&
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

std::string_view text_above(const Source& source, std::size_t line) {
  std::size_t end = 0;
  for (std::size_t above = 1; above < line; ++above) {
    end = source.text().find('\n', end) + 1;
  }
  return std::string_view(source.text()).substr(0, end);
}

std::optional<Rate> title_unit(Source& source, std::size_t header_line) {
  const auto unit = source.at(1, [&] { return unit_named_in(text_above(source, header_line)); });
  if (unit && unit != mbps(1)) {
    source.warn(header_line,
                fmt::format("a bare 1 was read as {}bit/s, the unit that the title names", to_string(*unit)));
  }
  return unit;
}

bool is_comment(const CsvReader& row) { return row.looks_like_comment() || row.cell(0).starts_with('%'); }

void check_width(const CsvReader& row, std::size_t width) {
  if (row.cells().size() > width) {
    throw InputError(fmt::format("this row has {} cells and the first has {}; put quotes around a cell that holds '{}'",
                                 row.cells().size(), width, row.delimiter()));
  }
}

}  // namespace gmpls
