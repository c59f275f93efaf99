// Tells the kinds of table apart, and reads a list of demands.
#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/readers.h"
#include "lib/formats/table_header.h"

namespace gmpls {
namespace {

class DemandList {
 public:
  DemandList(Reading& reading, CsvReader reader)
      : reading_(reading), reader_(std::move(reader)), demands_(reading.demand_builder()) {}

  void read() {
    Source& source = reading_.source;
    const bool titled = is_header(reader_);
    if (titled) {
      header_ = source.at(reader_.line(), [&] { return read_header(reader_); });
      refuse_demands_above();
    } else {
      header_ = {.columns = {0, 1, 2}, .titles = {"from", "to", "bandwidth"}};
      if (reader_.cells().size() > header_.titles.size()) {
        header_.unit_columns[raw(Field::bandwidth)] = header_.titles.size();
        header_.titles.emplace_back("unit");
      }
      source.warn(reader_.line(), "there is no header, so the columns were read as from, to and bandwidth");
    }
    const auto rates = header_.column(Field::bandwidth);
    if (!rates) {
      source.fail(reader_.line(), "there is no 'bandwidth' column");
    }
    header_.warn_of_others(
        source, reader_.line(),
        {Field::from, Field::to, Field::bandwidth, Field::name, Field::route, Field::max_delay, Field::protect});
    if (header_.units[raw(Field::bandwidth)].empty()) {
      unit_ = title_unit(source, reader_.line());
    }
    if (const auto delays = header_.column(Field::max_delay)) {
      delay_mark_ = find_decimal_mark(reading_, reader_, *delays, *delays);
    }
    mark_ = find_decimal_mark(reading_, reader_, *rates, *rates);
    demands_.reserve(static_cast<std::size_t>(std::ranges::count(source.text(), '\n')));
    for_each_row(source, reader_, titled, [&] { read_row(); });
    reading_.file.demands = demands_.finish();
  }

 private:
  std::string_view cell(Field field) const { return header_.cell(reader_, field); }
  std::string_view required(Field field) const { return header_.required(reader_, field); }

  /// Lines above the header are skipped as a title. A demand there would be lost, so it is refused.
  void refuse_demands_above() {
    for (CsvReader above(reading_.source.text(), reader_.delimiter()); above.next() && above.line() < reader_.line();) {
      if (demands_.find_node(header_.cell(above, Field::from)) && demands_.find_node(header_.cell(above, Field::to))) {
        reading_.source.fail(above.line(), fmt::format("this demand is above the header on line {}", reader_.line()));
      }
    }
  }

  void read_row() {
    if (reader_.looks_like_comment() && !demands_.find_node(cell(Field::from))) {
      return;
    }
    check_width(reader_, header_.titles.size());
    required(Field::bandwidth);
    Demand demand{.name = std::string(cell(Field::name)),
                  .from = demands_.node(required(Field::from)),
                  .to = demands_.nodes(required(Field::to), '|'),
                  .bandwidth = reading_.quantities.traffic(reader_.line(), header_.amount(reader_, Field::bandwidth),
                                                           unit_, mark_)};
    if (!cell(Field::max_delay).empty()) {
      demand.max_delay = reading_.quantities.delay(header_.amount(reader_, Field::max_delay), {}, delay_mark_);
    }
    if (!cell(Field::protect).empty()) {
      demand.protect = parse_protect(cell(Field::protect));
    }
    if (const std::string_view route = cell(Field::route); !route.empty()) {
      demand.route = demands_.nodes(route, '>');
    }
    demands_.add(reader_.line(), std::move(demand));
  }

  Reading& reading_;
  CsvReader reader_;
  TableHeader header_;
  DemandBuilder demands_;
  std::optional<Rate> unit_;
  DecimalMark delay_mark_ = DecimalMark::usually_point;
  DecimalMark mark_ = DecimalMark::usually_point;
};

/// The first row of a list of demands that has no header, and so no title either.
std::optional<CsvReader> find_bare_demands(Reading& reading) {
  DemandBuilder names = reading.demand_builder();
  auto first = find_bare_edges(reading.source);
  if (!first) {
    return std::nullopt;
  }
  skip_counts(reading.source, *first);
  const std::size_t width = first->cells().size();
  const bool has_unit = width == 4 && first->cell(3).find_first_of("0123456789") == std::string_view::npos;
  const bool fits = (width == 3 || has_unit) && (names.find_node(first->cell(0)) || names.find_node(first->cell(1)));
  return fits ? std::move(first) : std::nullopt;
}

void read_demand_table(Reading& reading) {
  auto first = find_row(reading.source, is_header);
  if (!first && read_matrix_lines(reading)) {
    reading.file.format = "matrix-lines";
    return;
  }
  if (auto matrix = first ? std::nullopt : find_matrix(reading)) {
    reading.file.format = "matrix";
    read_matrix(reading, std::move(*matrix));
    return;
  }
  first = first ? first : find_bare_demands(reading);
  if (!first) {
    reading.source.fail(1, "found neither a header such as from,to,bandwidth nor a row of the network's nodes");
  }
  reading.file.format = "csv";
  DemandList(reading, std::move(*first)).read();
}

}  // namespace

bool has_table_header(Reading& reading) {
  // In YAML, a comment or a list of names can look like a header once it is cut into cells.
  const auto is_table = [](const std::optional<CsvReader>& row) {
    return row && !row->looks_like_comment() && row->delimiter() != ' ' &&
           std::ranges::none_of(row->cells(), [](std::string_view cell) {
             return cell.find(": ") != std::string_view::npos || cell.starts_with('[') || cell.ends_with(':');
           });
  };
  return is_table(find_row(reading.source, is_header)) ||
         (reading.given_network != nullptr && is_table(find_matrix(reading)));
}

void read_table(Reading& reading) {
  if (reading.given_network != nullptr) {
    read_demand_table(reading);
    return;
  }
  auto first = find_row(reading.source, is_header);
  if (!first && read_adjacency_matrix(reading)) {
    reading.file.format = "adjacency-matrix";
    return;
  }
  first = first ? first : find_bare_edges(reading.source);
  if (!first) {
    reading.source.fail(1,
                        "this is not a network in any known format: YAML, SNDlib, GML, GraphML, DOT, node-link JSON, "
                        "GNPy, Net2Plan, pyNTM, REPETITA, Rocketfuel, or a list or a square matrix of links");
  }
  reading.file.format = "edge-list";
  read_edge_list(reading, std::move(*first));
}

}  // namespace gmpls
