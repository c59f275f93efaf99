#include "daemon/ctl/offline/comparison.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "daemon/ctl/offline/statistics.h"
#include "daemon/ctl/reports.h"
#include "lib/formats/text.h"
#include "lib/report/map.h"
#include "lib/report/page.h"
#include "lib/report/plot.h"

namespace gmpls::ctl {
namespace {

constexpr double per_mbps = 1e-6;

std::string swept_key(const Json& data) { return data["sweep"].is_null() ? "" : data["sweep"].get<std::string>(); }

std::vector<Column> leading_columns(const Json& data) {
  std::vector<Column> columns{{"METHOD", "method"}};
  if (const std::string key = swept_key(data); !key.empty()) {
    columns.insert(columns.begin(), key == "capacity" ? Column{"CAPACITY", key, as_rate} : Column{"FACTOR", key});
  }
  return columns;
}

std::vector<Column> result_columns(const Json& data) {
  std::vector<Column> columns = leading_columns(data);
  const auto as_seconds = [](const Json& value) { return fmt::format("{:.3f}", value.get<double>()); };
  columns.insert(columns.end(), {{"LABELS", "labels"},
                                 {"BOUND", "lower_bound"},
                                 {"PER NODE", "max_node_labels"},
                                 {"BITS", "statistics.label_bits"},
                                 {"STACK", "max_stack"},
                                 {"HEADER", "statistics.header_bits"},
                                 {"OVERHEAD", "statistics.overhead", as_fine_percent},
                                 {"MAX LOAD", "max_link_load", as_rate},
                                 {"EXTRA MS", "max_extra_delay"},
                                 {"BLOCKED", "statistics.blocked_bandwidth", as_rate},
                                 {"PAYS AT", "statistics", as_break_even},
                                 {"SECONDS", "seconds", as_seconds}});
  return columns;
}

/// Why methods made no plan. A reason that holds at several values of a sweep is given once.
std::vector<std::string> failure_notes(const Json& data) {
  const std::vector<Column> columns = leading_columns(data);
  std::map<std::pair<std::string, std::string>, std::string> places;
  for (const Json& result : data["results"]) {
    if (result.contains("error")) {
      std::string& place = places[{as_text(result["method"]), as_text(result["error"])}];
      place += columns.size() > 1 ? (place.empty() ? " at " : ", ") + cell_text(result, columns.front()) : "";
    }
  }
  std::vector<std::string> notes;
  notes.reserve(places.size());
  for (const auto& [failure, place] : places) {
    notes.push_back(fmt::format("No plan from {}{}: {}", failure.first, place, failure.second));
  }
  return notes;
}

std::vector<Point> points_of(const Json& list, std::string_view x, std::string_view y, double scale = 1) {
  std::vector<Point> points;
  for (const Json& item : list) {
    const Json* value = find_path(item, y);
    if (value != nullptr && value->is_number()) {
      points.push_back({x.empty() ? 0 : find_path(item, x)->get<double>(), value->get<double>() * scale});
    }
  }
  return points;
}

class ComparisonPage {
 public:
  ComparisonPage(const Json& data, const Network& network)
      : data_(data), network_(network), key_(swept_key(data)), page_("Planning methods on " + network.name) {
    for (const Json& result : data["results"]) {
      const auto method = std::ranges::find(methods_, result["method"].get<std::string>());
      const auto position = static_cast<std::size_t>(method - methods_.begin());
      if (method == methods_.end()) {
        methods_.push_back(result["method"]);
        by_method_.push_back(Json::array());
      }
      if (result.contains("statistics")) {
        by_method_[position].push_back(result);
      }
    }
  }

  std::string html() {
    add_introduction();
    if (key_.empty()) {
      add_results("");
    }
    add_overview();
    if (!key_.empty()) {
      add_results("All results");
    }
    add_distributions();
    add_maps();
    return page_.html();
  }

 private:
  void add_introduction() {
    const Json& rules = data_["rules"];
    page_.paragraph(fmt::format(
        "{} nodes, {} links, and {} demands of {}bit/s in all. Label space: {}; penultimate-hop popping: {}; stack "
        "limit: {}. Every plan was checked by forwarding a packet along each LSP.",
        as_text(data_["nodes"]), as_text(data_["links"]), as_text(data_["demands"]), as_rate(data_["total_bandwidth"]),
        as_text(rules["label_space"]), as_text(rules["php"]),
        (rules["max_stack"].is_null() ? "none" : as_text(rules["max_stack"])) +
            (rules["stack_limit_given"] ? "" : ", or none for a method that works by deep stacks")));
    for (const std::string& note : failure_notes(data_)) {
      page_.paragraph(note);
    }
  }

  void add_results(std::string_view summary) {
    add_table(page_, data_["results"], result_columns(data_), summary);
    page_.paragraph(
        "Bound: the fewest labels that a solver proved possible in its own model. Per node: the labels of the fullest "
        "node. Bits: the width of a label. Header: the bits of an optical header, and Overhead: its size over the mean "
        "payload. Extra ms: the most that a route is slower than the fastest between its ends. Pays at: the size of a "
        "label, over that of a payload, above which the plan takes less bandwidth than "
        "label stripping on shortest routes.");
  }

  std::string overview_plot(std::string title, std::string unit, std::string_view field, double scale = 1) const {
    Plot plot{std::move(title), key_ == "capacity" ? "capacity of a fibre (Mbit/s)" : "label factor", std::move(unit)};
    std::vector<double> xs;
    for (std::size_t method = 0; method < methods_.size(); ++method) {
      plot.series.push_back({methods_[method], points_of(by_method_[method], key_, field, scale)});
      for (Point& point : plot.series.back().points) {
        xs.push_back(point.x *= key_ == "capacity" ? per_mbps : 1);
      }
    }
    // A sweep by a factor crowds its values at the low end.
    std::ranges::sort(xs);
    plot.log_x = xs.size() > 3 && xs.front() > 0 && xs.back() > 3.5 * xs[xs.size() / 2];
    return key_.empty() ? bar_plot(plot) : line_plot(plot);
  }

  void add_overview() {
    page_.heading(key_.empty() ? "Side by side" : key_ == "capacity" ? "By capacity" : "By label factor");
    std::vector<std::string> plots{
        overview_plot("Labels in the network", "labels", "labels"),
        overview_plot("Labels at the fullest node", "labels", "max_node_labels"),
        overview_plot("Deepest stack", "labels on a packet", "max_stack"),
        overview_plot("Header overhead", "% of the payload", "statistics.overhead", 100),
        overview_plot("Load on the busiest fibre", "Mbit/s", "max_link_load", per_mbps),
        overview_plot("Mean load on a fibre", "Mbit/s", "statistics.mean_link_load", per_mbps)};
    const auto any_has = [&](std::string_view field) {
      return std::ranges::any_of(points_of(data_["results"], "", field),
                                 [](const Point& point) { return point.y > 0; });
    };
    if (any_has("max_extra_delay")) {
      plots.push_back(overview_plot("Worst detour", "ms over the fastest route", "max_extra_delay"));
    }
    if (any_has("statistics.blocked_bandwidth")) {
      plots.push_back(overview_plot("Blocked bandwidth", "Mbit/s", "statistics.blocked_bandwidth", per_mbps));
    }
    if (any_has("statistics.break_even_ratio")) {
      plots.push_back(overview_plot("Label size at which the plan beats stripping", "% of the payload",
                                    "statistics.break_even_ratio", 100));
    }
    page_.figures(plots);
  }

  /// The statistics of a method's last plan, if it has one.
  const Json* last(std::size_t method) const {
    const Json& results = by_method_[method];
    const bool there = !results.empty() && (key_.empty() || results.back()[key_] == data_["results"].back()[key_]);
    return there ? &results.back()["statistics"] : nullptr;
  }

  std::string at_last_value() const {
    return key_.empty() ? ""
                        : fmt::format(", at {} {}", key_ == "capacity" ? "capacity" : "label factor",
                                      cell_text(data_["results"].back(), leading_columns(data_).front()));
  }

  Plot with_series(Plot plot, const std::function<std::vector<Point>(const Json&)>& points) const {
    for (std::size_t method = 0; method < methods_.size(); ++method) {
      plot.series.push_back({methods_[method], last(method) != nullptr ? points(*last(method)) : std::vector<Point>()});
    }
    return plot;
  }

  static std::string counted_bars(Plot plot) {
    plot.categories = {"0"};
    for (const Series& series : plot.series) {
      while (!series.points.empty() && static_cast<double>(plot.categories.size()) <= series.points.back().x) {
        plot.categories.push_back(std::to_string(plot.categories.size()));
      }
    }
    return bar_plot(plot);
  }

  /// From the greatest down, thinned to a few dozen.
  static std::vector<Point> ranked(std::vector<Point> points) {
    constexpr std::size_t most_points = 40;
    std::ranges::sort(points, std::greater(), &Point::y);
    std::vector<Point> kept;
    for (std::size_t rank = 0; rank < points.size(); ++rank) {
      if (rank % (1 + points.size() / most_points) == 0 || rank + 1 == points.size()) {
        kept.push_back({static_cast<double>(rank + 1), points[rank].y});
      }
    }
    return kept;
  }

  void add_distributions() {
    page_.heading("Distributions" + at_last_value());
    page_.figures(
        {counted_bars(with_series({"Stack depths", "deepest stack", "LSPs"},
                                  [](const Json& one) { return points_of(one["stack_depths"], "depth", "lsps"); })),
         counted_bars(
             with_series({"Labels by distance from the edge", "hops to the nearest end of a demand", "labels"},
                         [](const Json& one) { return points_of(one["by_edge_distance"], "distance", "labels"); })),
         line_plot(with_series({"Labels on each fibre", "fibres, fullest first", "labels"},
                               [](const Json& one) { return ranked(points_of(one["links"], "", "labels")); })),
         line_plot(with_series({"Load on each fibre", "fibres, busiest first", "Mbit/s"}, [](const Json& one) {
           return ranked(points_of(one["links"], "", "load", per_mbps));
         }))});
  }

  void add_maps() {
    std::vector<MapValues> maps;
    MapValues scales;
    Page::Row header{"Node"};
    std::vector<Page::Row> rows;
    for (const NodeId id : network_.node_ids()) {
      rows.push_back({network_.node(id).name});
    }
    for (std::size_t method = 0; method < methods_.size(); ++method) {
      if (last(method) == nullptr) {
        continue;
      }
      header.push_back(methods_[method]);
      MapValues& map = maps.emplace_back(MapValues{
          .title = fmt::format("{}: {} labels", methods_[method], as_text(by_method_[method].back()["labels"])),
          .node_title = "labels",
          .link_title = "Mbit/s"});
      for (const Json& node : (*last(method))["nodes"]) {
        rows[map.node_values.size()].push_back(as_text(node["labels"]));
        scales.node_scale = std::max(scales.node_scale, map.node_values.emplace_back(node["labels"].get<double>()));
      }
      for (const Point& load : points_of((*last(method))["links"], "", "load", per_mbps)) {
        scales.link_scale = std::max(scales.link_scale, map.link_values.emplace_back(load.y));
      }
    }
    const Layout layout = lay_out(network_);
    std::vector<std::string> drawings;
    for (MapValues& map : maps) {
      map.node_scale = scales.node_scale;
      map.link_scale = scales.link_scale;
      drawings.push_back(network_map(network_, layout, map));
    }
    page_.heading("Labels at nodes and load on links" + at_last_value());
    page_.figures(drawings);
    page_.table(header, rows, "Labels at each node");
  }

  const Json& data_;
  const Network& network_;
  std::string key_;
  Page page_;
  std::vector<std::string> methods_;
  /// For each method, the results that have a plan.
  std::vector<Json> by_method_;
};

}  // namespace

std::vector<Section> comparison_sections(const Json& data) {
  return {table("results", result_columns(data)), [](const Json& all) {
            std::string notes;
            for (const std::string& note : failure_notes(all)) {
              notes += printable(note) + '\n';
            }
            return notes;
          }};
}

std::string comparison_csv(const Json& data) {
  std::vector<std::string> paths{"method",          "labels",       "swap_labels",   "lower_bound", "optimal",
                                 "max_node_labels", "max_stack",    "max_link_load", "lsps",        "looping_lsps",
                                 "blocked",         "mean_stretch", "seconds"};
  for (const char* field :
       {"largest_space", "label_bits", "header_bits", "overhead", "mpls_overhead", "mean_depth", "used_links",
        "mean_link_load", "max_utilisation", "carried_bandwidth", "blocked_bandwidth", "break_even_ratio"}) {
    paths.push_back(fmt::format("statistics.{}", field));
  }
  paths.insert(paths.end(), {"error", "shortest_swap_labels", "mean_delay", "max_delay", "max_extra_delay"});
  paths.insert(paths.begin(), swept_key(data).empty() ? 0 : 1, swept_key(data));
  return csv_table(data["results"], paths);
}

std::string comparison_html(const Json& data, const Network& network) { return ComparisonPage(data, network).html(); }

}  // namespace gmpls::ctl
