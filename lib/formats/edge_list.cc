// A list of links: columns under a header, or bare lines such as "A B", "A,B,10G" and networkx's "A B {'weight': 2}".
#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

#include "lib/formats/attributes.h"
#include "lib/formats/limits.h"
#include "lib/formats/table_header.h"
#include "lib/formats/text.h"
#include "lib/network/units.h"

namespace gmpls {
namespace {

bool starts_as_number(std::string_view cell) { return cell.find_first_of("0123456789+-.") == 0; }

bool is_unit(std::string_view cell) { return rate_unit(cell) || length_unit(cell) || delay_unit(cell); }

/// The cells before any comment at the end of the line.
std::span<const std::string_view> values_of(const CsvReader& row) {
  const auto cells = row.cells();
  return {cells.begin(), std::ranges::find_if(cells, [&](const std::string_view& cell) {
            return row.delimiter() == ' ' && &cell >= cells.data() + 2 && cell.starts_with('#');
          })};
}

class EdgeList {
 public:
  EdgeList(Reading& reading, CsvReader reader)
      : reading_(reading), source_(reading.source), reader_(std::move(reader)), graph_(reading.graph_builder()) {}

  void read() {
    if (is_header(reader_)) {
      read_titled();
    } else {
      if (is_title(reader_.cell(0)) && is_title(reader_.cell(1))) {
        source_.fail(reader_.line(), "this looks like a header, but it lacks a 'from' or a 'to' column");
      }
      for (const std::string& isolated : skip_counts(source_, reader_)) {
        graph_.mention_node(0, isolated);
      }
      width_ = values_of(reader_).size();
      UntitledValues values(reading_, reader_.line(), find_decimal_mark(reading_, reader_, 2, 4));
      for_each_row(source_, reader_, false, [&] { read_bare_row(values); });
    }
    reading_.file.network = graph_.build();
    warn_of_stray_names();
  }

 private:
  /// Among numbered nodes, a word is more likely a title or a damaged cell than a node.
  void warn_of_stray_names() {
    const Network& network = reading_.file.network;
    std::vector<std::string_view> words;
    for (const NodeId id : network.node_ids()) {
      if (!whole_number(network.node(id).name)) {
        words.emplace_back(network.node(id).name);
      }
    }
    constexpr std::size_t most_strays = 3;
    if (!words.empty() && words.size() <= most_strays && network.node_count() >= words.size() + most_strays) {
      source_.warn(
          0, fmt::format("the other nodes are numbers, but '{}' was read as a node too", fmt::join(words, "', '")));
    }
  }

  void add(GraphBuilder::Edge edge) {
    for (std::string* name : {&edge.from, &edge.to}) {
      check_name(*name);
      *name = composed(*name);
      graph_.mention_node(edge.line, *name);
    }
    graph_.add_edge(std::move(edge));
  }

  void read_titled() {
    const TableHeader header = source_.at(reader_.line(), [&] { return read_header(reader_); });
    const auto rates = header.column(Field::bandwidth);
    const std::string title = rates ? lower_case(header.titles[*rates]) : "";
    if (header.column(Field::route) || header.column(Field::max_delay) || title.starts_with("demand") ||
        title.starts_with("traffic")) {
      reading_.network_for_demands();
    }
    header.warn_of_others(source_, reader_.line(),
                          {Field::from, Field::to, Field::bandwidth, Field::metric, Field::wavelengths,
                           Field::max_labels, Field::length, Field::delay, Field::srlgs});
    const auto unit =
        rates && header.units[raw(Field::bandwidth)].empty() ? title_unit(source_, reader_.line()) : std::nullopt;
    const auto mark_of = [&](Field field) {
      const auto column = header.column(field);
      return column ? find_decimal_mark(reading_, reader_, *column, *column) : DecimalMark::unknown;
    };
    const DecimalMark rate_mark = mark_of(Field::bandwidth);
    const DecimalMark metric_mark = mark_of(Field::metric);
    const DecimalMark length_mark = mark_of(Field::length);
    const DecimalMark delay_mark = mark_of(Field::delay);
    Quantities& quantities = reading_.quantities;
    const auto count = [&](Field field) -> std::optional<std::uint32_t> {
      const std::string_view cell = header.cell(reader_, field);
      if (cell.empty()) {
        return std::nullopt;
      }
      return static_cast<std::uint32_t>(parse_integer(cell, 0, UINT32_MAX, DecimalMark::unknown));
    };
    for_each_row(source_, reader_, true, [&] {
      if (reader_.looks_like_comment()) {
        return;
      }
      check_width(reader_, header.titles.size());
      const std::string capacity = header.amount(reader_, Field::bandwidth);
      const std::string length = header.amount(reader_, Field::length);
      const std::string delay = header.amount(reader_, Field::delay);
      const std::string_view metric = header.cell(reader_, Field::metric);
      add({.line = reader_.line(),
           .from = std::string(header.required(reader_, Field::from)),
           .to = std::string(header.required(reader_, Field::to)),
           .capacity = capacity.empty() ? std::nullopt
                                        : std::optional(quantities.capacity(reader_.line(), capacity, unit, rate_mark)),
           .metric = metric.empty() ? 1 : parse_number(metric, metric_mark),
           .wavelengths = count(Field::wavelengths),
           .max_labels = count(Field::max_labels),
           .length = length.empty() ? std::nullopt : std::optional(quantities.length(length, {}, length_mark)),
           .delay = delay.empty() ? std::nullopt : std::optional(quantities.delay(delay, {}, delay_mark)),
           .srlgs = parse_whole_numbers(header.cell(reader_, Field::srlgs))});
    });
  }

  void read_bare_row(UntitledValues& values) {
    if (is_comment(reader_)) {
      return;
    }
    const auto cells = values_of(reader_);
    if (cells.size() < 2 || cells[0].empty() || cells[1].empty()) {
      throw InputError("a link needs two nodes");
    }
    GraphBuilder::Edge edge{reader_.line(), std::string(cells[0]), std::string(cells[1])};
    if (reader_.cell(2).starts_with('{')) {
      read_dictionary(fmt::format("{}", fmt::join(cells.subspan(2), reader_.delimiter() == ',' ? "," : " ")), edge);
    } else {
      read_values(cells.subspan(2), values, edge);
    }
    add(std::move(edge));
  }

  void read_values(std::span<const std::string_view> cells, UntitledValues& values, GraphBuilder::Edge& edge) {
    // "A,B,2,5G" could be a decimal comma.
    if (reader_.delimiter() == ',' && cells.size() > 1) {
      check_width(reader_, width_);
    }
    std::array<bool, 4> given{};
    for (std::size_t at = 0; at < cells.size(); ++at) {
      std::string value(cells[at]);
      if (at + 1 < cells.size() && is_unit(cells[at + 1])) {
        value += cells[++at];
      }
      if (!starts_as_number(value) || std::exchange(given[raw(values.meaning_of(value))], true)) {
        throw InputError(
            fmt::format("cannot tell what '{}' is; add a header such as from,to,capacity,metric", cells[at]));
      }
      values.set(edge, value);
    }
  }

  void read_dictionary(std::string_view text, GraphBuilder::Edge& edge) {
    if (!text.ends_with('}')) {
      throw InputError("the '{' is never closed");
    }
    Attributes attributes;
    for (text = text.substr(1, text.size() - 2); !trim(text).empty();) {
      const std::string_view item = text.substr(0, text.find(','));
      text.remove_prefix(std::min(item.size() + 1, text.size()));
      const std::size_t colon = item.find(':');
      const std::string_view key = unquoted(item.substr(0, colon));
      const std::string_view value = colon == std::string_view::npos ? "" : unquoted(item.substr(colon + 1));
      attributes.push_back({std::string(key), std::string(value), edge.line});
      source_.check_limit(edge.line, attributes.size(), limits::attributes, "attributes");
    }
    read_link_attributes(reading_, attributes, {}, edge);
  }

  static std::string_view unquoted(std::string_view text) {
    text = trim(text);
    return text.size() >= 2 && text.starts_with('\'') && text.ends_with('\'') ? text.substr(1, text.size() - 2) : text;
  }

  Reading& reading_;
  Source& source_;
  CsvReader reader_;
  GraphBuilder graph_;
  std::size_t width_ = 0;
};

}  // namespace

UntitledValues::UntitledValues(Reading& reading, std::size_t line, DecimalMark mark) : reading_(reading), mark_(mark) {
  const std::string title = lower_case(text_above(reading.source, line));
  titled_km_ = std::ranges::any_of(std::array{"in km", "(km)", "[km]", "_km", "in kilomet"},
                                   [&](const char* words) { return title.find(words) != std::string::npos; });
}

LinkValue UntitledValues::meaning_of(std::string_view value) const {
  // "10M" is a rate, and so is "10m".
  const std::string_view unit = trim(value.substr(value.find_last_of("0123456789.") + 1));
  if (unit.empty()) {
    return reading_.options.link_value.value_or(LinkValue::metric);
  }
  if (length_unit(unit) && (!rate_unit(unit) || reading_.options.link_value == LinkValue::length)) {
    return LinkValue::length;
  }
  return delay_unit(unit) ? LinkValue::delay : LinkValue::capacity;
}

void UntitledValues::set(GraphBuilder::Edge& edge, std::string_view value) {
  Quantities& quantities = reading_.quantities;
  switch (meaning_of(value)) {
    case LinkValue::capacity:
      edge.capacity = quantities.capacity(edge.line, value, {}, mark_);
      return;
    case LinkValue::length:
      edge.length = quantities.length(value, {}, mark_);
      return;
    case LinkValue::delay:
      edge.delay = quantities.delay(value, {}, mark_);
      return;
    case LinkValue::metric:
      edge.metric = parse_number(value, mark_);
      break;
  }
  if (reading_.options.link_value) {
    return;
  }
  if (titled_km_) {
    edge.length = quantities.length(value, 1, mark_);
  }
  if (!std::exchange(warned_, true)) {
    reading_.source.warn(edge.line,
                         fmt::format("numbers with no unit were read as metrics{}; --link-values says if they "
                                     "are lengths, delays or capacities",
                                     titled_km_ ? ", and as the km that the title names" : ""));
  }
}

std::optional<CsvReader> find_bare_edges(const Source& source) {
  // Commas come late, since they may be decimal marks or part of a dictionary.
  for (const char delimiter : std::string_view("\t;|, ")) {
    CsvReader row(source.text(), delimiter);
    try {
      while (row.next() && (is_comment(row) || (values_of(row).size() == 1 && whole_number(row.cell(0))))) {
      }
    } catch (const InputError&) {
      continue;  // The quotes make no sense with this delimiter.
    }
    const auto cells = values_of(row);
    // In "A B 2,5" and "A B {'a': 1, 'b': 2}" the comma is no delimiter.
    const std::string_view first = row.cell(0);
    const bool cut_value = delimiter == ',' && cells.size() >= 2 && std::ranges::count(first, ' ') >= 2 &&
                           (first.find(" {") != std::string_view::npos ||
                            (starts_as_number(first.substr(first.size() - 1)) && starts_as_number(cells[1])));
    if (cells.size() >= 2 && !cells[0].empty() && !cut_value &&
        (cells.size() == 2 || cells[2].starts_with('{') || (cells.size() <= 8 && starts_as_number(cells[2])))) {
      return row;
    }
  }
  return std::nullopt;
}

void read_edge_list(Reading& reading, CsvReader reader) { EdgeList(reading, std::move(reader)).read(); }

}  // namespace gmpls
