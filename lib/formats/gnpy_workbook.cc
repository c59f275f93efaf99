// GNPy's workbooks. The sheet Nodes lists sites, Links the spans between them, and Service the requests. As in its
// JSON, only a ROADM is a node: the spans on either side of an amplifier or a splice are parts of one link.
#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/gnpy.h"
#include "lib/formats/workbook.h"

namespace gmpls {
namespace {

/// The rows below a header. Its errors name the sheet, and the row as their line.
class TitledSheet {
 public:
  /// The header is the first row that has this title.
  TitledSheet(const Workbook& book, std::string_view name, std::string_view title) : sheet_(book.sheet_named(name)) {
    for (std::size_t row = 0; sheet_ != nullptr && row < sheet_->rows.size() && !header_; ++row) {
      header_ = row;
      header_ = columns(title).empty() ? std::nullopt : header_;
    }
  }

  explicit operator bool() const { return header_.has_value(); }

  /// The columns whose titles start with `title`, in any case.
  std::vector<std::size_t> columns(std::string_view title) const {
    std::vector<std::size_t> found;
    const Sheet::Row& header = sheet_->rows[*header_];
    for (std::size_t column = 0; column < header.cells.size(); ++column) {
      const std::string text = lower_case(header.cell(column));
      if (text == title || text.starts_with(std::string(title) + " ")) {
        found.push_back(column);
      }
    }
    return found;
  }

  /// Empty if there is no such column.
  std::string_view cell(const Sheet::Row& row, std::string_view title, std::size_t occurrence = 0) const {
    const auto found = columns(title);
    return occurrence < found.size() ? row.cell(found[occurrence]) : "";
  }

  std::string_view required(const Sheet::Row& row, std::string_view title) const {
    if (cell(row, title).empty()) {
      throw InputError(fmt::format("there is no '{}'", title));
    }
    return cell(row, title);
  }

  /// Calls `read` for each row that has anything under this title.
  template <typename Read>
  void for_each(const Source& source, std::string_view title, Read&& read) const {
    for (const Sheet::Row& row : std::span(sheet_->rows).subspan(*header_ + 1)) {
      try {
        if (!cell(row, title).empty()) {
          read(row);
        }
      } catch (const FileError&) {
        throw;
      } catch (const InputError& error) {
        source.fail(row.number, fmt::format("in the sheet {}: {}", sheet_->name, error.what()));
      }
    }
  }

 private:
  const Sheet* sheet_;
  std::optional<std::size_t> header_;
};

class GnpySites {
 public:
  explicit GnpySites(Reading& reading) : reading_(reading), graph_(reading.graph_builder()) {}

  void read(const TitledSheet& nodes, const TitledSheet& links) {
    nodes.for_each(reading_.source, "city", [&](const Sheet::Row& row) { add_site(nodes, row); });
    links.for_each(reading_.source, "node a", [&](const Sheet::Row& row) { add_span(links, row); });
    for (const Site& site : sites_) {
      if (site.leaving.empty()) {
        reading_.source.warn(site.row, fmt::format("the city '{}' has no link", site.node.name));
      }
      if (site.is_roadm()) {
        graph_.add_node(site.row, site.node.name, site.node);
      }
    }
    for (const Site& site : sites_) {
      for (const std::size_t span : site.is_roadm() ? site.leaving : std::vector<std::size_t>()) {
        follow(site, span);
      }
    }
    reading_.file.network = graph_.build();
    reading_.note_unused("optical parameters");
  }

 private:
  struct Site {
    std::size_t row = 0;
    Node node;
    bool declared_roadm = false;
    std::vector<std::size_t> leaving;

    /// GNPy makes a ROADM of any other site that is not between exactly two spans.
    bool is_roadm() const { return declared_roadm || leaving.size() != 2; }
  };

  /// One direction of a span. The two directions have the positions 2k and 2k+1.
  struct Span {
    std::size_t row = 0;
    std::size_t to = 0;
    double length = 0;
  };

  void add_site(const TitledSheet& nodes, const Sheet::Row& row) {
    Site site{row.number, {std::string(nodes.cell(row, "city"))}, lower_case(nodes.cell(row, "type")) == "roadm"};
    check_name(site.node.name);
    if (!nodes.cell(row, "longitude").empty() && !nodes.cell(row, "latitude").empty()) {
      site.node.position = {parse_number(nodes.cell(row, "longitude")), parse_number(nodes.cell(row, "latitude"))};
    }
    if (const auto [taken, added] = positions_.emplace(site.node.name, sites_.size()); !added) {
      throw InputError(fmt::format("the city '{}' is also in row {}", site.node.name, sites_[taken->second].row));
    }
    sites_.push_back(std::move(site));
  }

  std::size_t site_named(std::string_view name) const {
    if (const auto found = positions_.find(name); found != positions_.end()) {
      return found->second;
    }
    std::vector<std::string> names(sites_.size());
    std::ranges::transform(sites_, names.begin(), [](const Site& site) { return site.node.name; });
    throw InputError(unknown_name("city", name, names));
  }

  void add_span(const TitledSheet& links, const Sheet::Row& row) {
    constexpr double default_km = 80;
    const std::size_t a = site_named(links.cell(row, "node a"));
    const std::size_t z = site_named(links.required(row, "node z"));
    const std::string_view east = links.cell(row, "distance");
    const std::string_view west = links.cell(row, "distance", 1);
    if (east.empty()) {
      reading_.source.warn(row.number,
                           fmt::format("this span has no distance, so it has GNPy's default of {} km", default_km));
    }
    const double outward = east.empty() ? default_km : reading_.quantities.length(east, 1);
    sites_[a].leaving.push_back(spans_.size());
    spans_.push_back({row.number, z, outward});
    sites_[z].leaving.push_back(spans_.size());
    spans_.push_back({row.number, a, west.empty() ? outward : reading_.quantities.length(west, 1)});
  }

  void follow(const Site& start, std::size_t span) {
    const std::size_t first = span;
    std::array<double, 2> lengths{};
    while (true) {
      lengths[0] += spans_[span].length;
      lengths[1] += spans_[span ^ 1U].length;
      const Site& next = sites_[spans_[span].to];
      if (next.is_roadm()) {
        break;
      }
      span = next.leaving[next.leaving[0] == (span ^ 1U) ? 1 : 0];
    }
    // Both directions are added from one end, so that those of parallel links are paired rightly.
    if (first < (span ^ 1U)) {
      const std::string& end = sites_[spans_[span].to].node.name;
      graph_.add_edge(
          {.line = spans_[first].row, .from = start.node.name, .to = end, .directed = true, .length = lengths[0]});
      graph_.add_edge(
          {.line = spans_[first].row, .from = end, .to = start.node.name, .directed = true, .length = lengths[1]});
    }
  }

  Reading& reading_;
  GraphBuilder graph_;
  std::vector<Site> sites_;
  std::map<std::string, std::size_t, std::less<>> positions_;
  std::vector<Span> spans_;
};

void read_services(Reading& reading, const TitledSheet& services) {
  GnpyRequests requests(reading);
  services.for_each(reading.source, "route id", [&](const Sheet::Row& row) {
    requests.add(
        {.line = row.number,
         .id = services.cell(row, "route id"),
         .from = services.required(row, "source"),
         .to = services.required(row, "destination"),
         .bandwidth = reading.quantities.traffic(row.number, services.required(row, "path bandwidth"), mbps(1000)),
         .constrained =
             !services.cell(row, "routing: path").empty() || !services.cell(row, "routing: disjoint").empty()});
  });
  requests.finish();
}

}  // namespace

bool is_gnpy_workbook(const Workbook& book) {
  return TitledSheet(book, "service", "route id") ||
         (TitledSheet(book, "nodes", "city") && book.sheet_named("links") != nullptr);
}

void read_gnpy_workbook(Reading& reading, const Workbook& book) {
  if (const TitledSheet nodes(book, "nodes", "city"); nodes) {
    const TitledSheet links(book, "links", "node a");
    if (!links) {
      reading.source.fail(0, "this GNPy workbook has no sheet Links with the column 'Node A'");
    }
    GnpySites(reading).read(nodes, links);
  } else {
    reading.network_for_demands();
  }
  if (const TitledSheet services(book, "service", "route id"); services) {
    read_services(reading, services);
  }
}

}  // namespace gmpls
