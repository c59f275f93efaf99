// Tables of demands: a list with a header, or a square matrix.
#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/readers.h"
#include "lib/formats/table_header.h"

namespace gmpls {
namespace {

/// Calls `read` on each row after the one that `reader` stands on, and gives any error that row's line.
template <typename Read>
void for_each_row(const Source& source, CsvReader& reader, Read&& read) {
  try {
    while (reader.next()) {
      read();
    }
  } catch (const FileError&) {
    throw;
  } catch (const InputError& error) {
    source.fail(reader.line(), error.what());
  }
}

class DemandList {
 public:
  DemandList(Reading& reading, CsvReader reader)
      : reading_(reading),
        reader_(std::move(reader)),
        header_(reading.source.at(reader_.line(), [&] { return read_header(reader_); })),
        demands_(reading.demand_builder()) {}

  void read() {
    const auto rates = header_.column(Field::bandwidth);
    if (!rates) {
      reading_.source.fail(reader_.line(), "there is no 'bandwidth' column");
    }
    for (std::size_t column = 0; column < header_.titles.size(); ++column) {
      const auto used = std::span(header_.columns).first(raw(Field::route) + 1);
      if (std::ranges::find(used, column) == used.end() && !header_.titles[column].empty()) {
        reading_.source.warn(reader_.line(), fmt::format("the column '{}' is not used", header_.titles[column]));
      }
    }
    mark_ = find_decimal_mark(reading_, reader_, *rates, *rates);
    demands_.reserve(static_cast<std::size_t>(std::ranges::count(reading_.source.text(), '\n')));
    for_each_row(reading_.source, reader_, [&] { read_row(); });
    reading_.file.demands = demands_.finish();
  }

 private:
  std::string_view cell(Field field) const {
    const auto column = header_.column(field);
    return column ? without_formula_guard(reader_.cell(*column)) : "";
  }

  std::string_view required(Field field) const {
    const std::string_view text = cell(field);
    if (text.empty()) {
      throw InputError(fmt::format("the '{}' cell is empty", header_.titles[*header_.column(field)]));
    }
    return text;
  }

  void read_row() {
    if (reader_.looks_like_comment() && !demands_.find_node(cell(Field::from))) {
      return;
    }
    if (reader_.cells().size() > header_.titles.size()) {
      throw InputError(
          fmt::format("this row has {} cells and the header has {}; put quotes around a cell that holds '{}'",
                      reader_.cells().size(), header_.titles.size(), reader_.delimiter()));
    }
    Demand demand{.name = std::string(cell(Field::name)),
                  .from = demands_.node(required(Field::from)),
                  .to = demands_.nodes(required(Field::to), '|'),
                  .bandwidth = parse_rate(required(Field::bandwidth), mark_, header_.unit)};
    if (const std::string_view route = cell(Field::route); !route.empty()) {
      demand.route = demands_.nodes(route, '>');
    }
    demands_.add(reader_.line(), std::move(demand));
  }

  Reading& reading_;
  CsvReader reader_;
  TableHeader header_;
  DemandBuilder demands_;
  DecimalMark mark_ = DecimalMark::usually_point;
};

}  // namespace

void read_table(Reading& reading) {
  auto header = find_row(reading.source, is_header);
  if (!header || reading.given_network == nullptr) {
    reading.source.fail(0, reading.given_network == nullptr ? "this is not a network in any known format"
                                                            : "found no header such as from,to,bandwidth");
  }
  reading.file.format = "csv";
  DemandList(reading, std::move(*header)).read();
}

}  // namespace gmpls
