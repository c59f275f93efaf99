// A list of links: columns under a header, or bare lines such as "A B", "A,B,10G" and networkx's "A B {'weight': 2}".
#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "lib/formats/table_header.h"
#include "lib/formats/text.h"

namespace gmpls {
namespace {

bool is_comment(const CsvReader& row) { return row.looks_like_comment() || row.cell(0).starts_with('%'); }

bool starts_as_number(std::string_view cell) { return cell.find_first_of("0123456789+-.") == 0; }

bool has_unit(std::string_view cell) { return cell.find_last_of("0123456789.") + 1 < cell.size(); }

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
      : reading_(reading), source_(reading.source), reader_(std::move(reader)), graph_(source_) {}

  void read() {
    if (is_header(reader_)) {
      read_titled();
    } else {
      if (is_title(reader_.cell(0)) && is_title(reader_.cell(1))) {
        source_.fail(reader_.line(), "this looks like a header, but it lacks a 'from' or a 'to' column");
      }
      width_ = values_of(reader_).size();
      mark_ = find_decimal_mark(reading_, reader_, 2, 3);
      for_each_row(source_, reader_, false, [&] { read_bare_row(); });
    }
    graph_.infer_directions();
    reading_.file.network = graph_.build();
  }

 private:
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
    if (header.column(Field::route) || title.starts_with("demand") || title.starts_with("traffic")) {
      reading_.network_for_demands();
    }
    header.warn_of_others(
        source_, reader_.line(),
        {Field::from, Field::to, Field::bandwidth, Field::metric, Field::wavelengths, Field::max_labels});
    const Rate unit = rates ? table_unit(source_, reader_.line(), header.unit) : mbps(1);
    const auto mark_of = [&](Field field) {
      const auto column = header.column(field);
      return column ? find_decimal_mark(reading_, reader_, *column, *column) : DecimalMark::unknown;
    };
    const DecimalMark rate_mark = mark_of(Field::bandwidth);
    const DecimalMark metric_mark = mark_of(Field::metric);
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
      const std::string_view capacity = header.cell(reader_, Field::bandwidth);
      const std::string_view metric = header.cell(reader_, Field::metric);
      add({.line = reader_.line(),
           .from = std::string(header.required(reader_, Field::from)),
           .to = std::string(header.required(reader_, Field::to)),
           .capacity = capacity.empty() ? std::nullopt : std::optional(parse_rate(capacity, rate_mark, unit)),
           .metric = metric.empty() ? 1 : parse_number(metric, metric_mark),
           .wavelengths = count(Field::wavelengths),
           .max_labels = count(Field::max_labels)});
    });
  }

  void read_bare_row() {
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
      read_values(cells.subspan(2), edge);
    }
    add(std::move(edge));
  }

  /// A value with a unit is the capacity, and one without is the metric.
  void read_values(std::span<const std::string_view> cells, GraphBuilder::Edge& edge) {
    // "A,B,2,5G" could be a decimal comma.
    if (reader_.delimiter() == ',' && cells.size() > 1) {
      check_width(reader_, width_);
    }
    bool weighted = false;
    for (std::size_t at = 0; at < cells.size(); ++at) {
      std::string value(cells[at]);
      if (reader_.delimiter() == ' ' && at + 1 < cells.size() && rate_unit(cells[at + 1])) {
        value += cells[++at];
      }
      if (!starts_as_number(value) || (has_unit(value) ? edge.capacity.has_value() : std::exchange(weighted, true))) {
        throw InputError(
            fmt::format("cannot tell what '{}' is; add a header such as from,to,capacity,metric", cells[at]));
      }
      if (has_unit(value)) {
        edge.capacity = parse_rate(value, mark_);
      } else {
        edge.metric = parse_number(value, mark_);
      }
    }
    if (weighted && !std::exchange(warned_of_metrics_, true)) {
      source_.warn(edge.line,
                   "numbers with no unit were read as metrics; for capacities, add the header from,to,capacity");
    }
  }

  void read_dictionary(std::string_view text, GraphBuilder::Edge& edge) {
    if (!text.ends_with('}')) {
      throw InputError("the '{' is never closed");
    }
    for (text = text.substr(1, text.size() - 2); !trim(text).empty();) {
      const std::string_view item = text.substr(0, text.find(','));
      text.remove_prefix(std::min(item.size() + 1, text.size()));
      const std::size_t colon = item.find(':');
      const std::string_view key = unquoted(item.substr(0, colon));
      const std::string_view value = colon == std::string_view::npos ? "" : unquoted(item.substr(colon + 1));
      if (key == "weight" || key == "metric") {
        edge.metric = parse_number(value);
      } else if (key == "capacity" || key == "bandwidth") {
        edge.capacity = parse_rate(value);
      } else if (!value.empty()) {
        reading_.note_unused(fmt::format("link {}", key));
      }
    }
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
  DecimalMark mark_ = DecimalMark::usually_point;
  bool warned_of_metrics_ = false;
};

}  // namespace

std::optional<CsvReader> find_bare_edges(const Source& source) {
  // Commas come late, since they may be decimal marks or part of a dictionary.
  for (const char delimiter : std::string_view("\t;|, ")) {
    CsvReader row(source.text(), delimiter);
    try {
      while (row.next() && is_comment(row)) {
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
        (cells.size() == 2 || cells[2].starts_with('{') || (cells.size() <= 5 && starts_as_number(cells[2])))) {
      return row;
    }
  }
  return std::nullopt;
}

void read_edge_list(Reading& reading, CsvReader reader) { EdgeList(reading, std::move(reader)).read(); }

}  // namespace gmpls
