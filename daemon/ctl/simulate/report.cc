#include "daemon/ctl/simulate/report.h"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

#include "daemon/ctl/reports.h"
#include "lib/report/plot.h"
#include "lib/sim/traffic.h"

namespace gmpls::ctl {
namespace {

/// The fields that tell one point of a sweep from another.
constexpr auto settings =
    std::to_array<const char*>({"scheme", "tie_break", "routing", "wavelengths", "converters", "max_labels", "load"});

bool is_packet(const Json& data) { return data["kind"] == "packet"; }

/// To that many digits, or whole where those would need an exponent.
std::string rounded(double value, int digits) {
  return value >= std::pow(10, digits - 1) ? fmt::format("{:.0f}", value) : fmt::format("{:.{}g}", value, digits);
}

Column with_margin(std::string title, const std::string& key) {
  return {std::move(title), "", [key](const Json& row) {
            const Json& margin = row[key + "_margin"];
            return rounded(row[key], 4) + (margin.is_null() ? "" : " ± " + rounded(margin, 2));
          }};
}

std::string runs_of(const Json& data) {
  return fmt::format("{} run{} of {} requests", as_text(data["repeats"]), data["repeats"] == 1 ? "" : "s",
                     as_text(data["requests"]));
}

std::vector<Column> result_columns(const Json& data) {
  std::vector<Column> columns{{"SCHEME", "scheme"}, {"TIES", "tie_break"}, {"W", "wavelengths"}, {"C", "converters"}};
  if (std::ranges::any_of(data["results"], [](const Json& row) { return row["routing"] != "shortest"; })) {
    columns.insert(columns.begin() + 2, {"ROUTING", "routing"});
  }
  if (is_packet(data)) {
    columns = {{"METHOD", "scheme"}, {"BUDGET", "max_labels"}};
  }
  columns.insert(columns.end(), {{"LOAD", "load"},
                                 with_margin("BLOCKING", "blocking"),
                                 with_margin("FORWARD", "forward_blocking"),
                                 with_margin("BACKWARD", "backward_blocking"),
                                 is_packet(data) ? with_margin("LABELS IN USE", "labels_in_use")
                                                 : with_margin("CONVERTERS IN USE", "converters_in_use"),
                                 with_margin("SETUP (MS)", "setup_ms")});
  return columns;
}

std::vector<Column> carried_columns() {
  return {{"CURVE", "curve"},
          {"BLOCKING", "blocking", [](const Json& value) { return value.dump(); }},
          {"AT LOAD", "load"},
          {"OVER LS", "gain_over_ls", as_percent}};
}

std::set<Json> values_of(const Json& results, const char* setting) {
  std::set<Json> values;
  for (const Json& row : results) {
    values.insert(row[setting]);
  }
  return values;
}

/// The rows by curve, in order of first appearance. A curve's name says what sets it apart, other than `axis`.
std::vector<std::pair<std::string, std::vector<const Json*>>> curves_along(const Json& results, std::string_view axis) {
  std::vector<const char*> varied;
  std::ranges::copy_if(settings, std::back_inserter(varied), [&](const char* setting) {
    return setting != axis && setting != settings.front() && values_of(results, setting).size() > 1;
  });
  std::vector<std::pair<std::string, std::vector<const Json*>>> curves;
  for (const Json& row : results) {
    std::string name = row["scheme"];
    for (const char* setting : varied) {
      name += ", " + as_text(row[setting]) + (row[setting].is_string() ? "" : fmt::format(" {}", setting));
    }
    const auto found = std::ranges::find_if(curves, [&](const auto& curve) { return curve.first == name; });
    (found == curves.end() ? curves.emplace_back(name, std::vector<const Json*>()) : *found).second.push_back(&row);
  }
  return curves;
}

/// Of rows that vary in both, the paper fixes one while it varies the other: here, at the middle value.
Json at_middle(const Json& results, const char* setting) {
  const std::set<Json> values = values_of(results, setting);
  const Json middle = *std::next(values.begin(), std::ssize(values) / 2);
  Json rows = Json::array();
  std::copy_if(results.begin(), results.end(), std::back_inserter(rows),
               [&](const Json& row) { return row[setting] == middle; });
  return rows;
}

Plot curves_of(const Json& rows, const char* axis, const std::string& key, Plot plot) {
  for (const auto& [name, curve] : curves_along(rows, axis)) {
    Series& series = plot.series.emplace_back(Series{name});
    for (const Json* row : curve) {
      const double mean = (*row)[key];
      const double margin = (*row)[key + "_margin"].is_null() ? 0 : (*row)[key + "_margin"].get<double>();
      series.points.push_back({(*row)[axis], mean, std::max(0.0, mean - margin), mean + margin});
    }
    std::ranges::sort(series.points, {}, &Point::x);
  }
  return plot;
}

/// Curves along the load and along the pool of converters or labels, where those were swept. Otherwise bars.
std::vector<std::string> plots_of(const Json& data) {
  const Json& results = data["results"];
  const char* pool = is_packet(data) ? "max_labels" : "converters";
  const std::string in_use = is_packet(data) ? "labels_in_use" : "converters_in_use";
  const std::string things = is_packet(data) ? "Labels" : "Converters";
  std::vector<std::string> plots;
  const auto add = [&](const Json& rows, const char* axis, const std::string& x_title, const std::string& held) {
    const bool bars = x_title.empty();
    const bool blocks = *values_of(rows, "blocking").rbegin() > 0;
    const Plot blocking{
        .title = "Blocking" + held, .x_title = x_title, .y_title = "Blocking", .log_y = blocks && !bars};
    const Plot usage{things + " in use" + held, x_title, things + " in the network"};
    for (const Plot& plot : {curves_of(rows, axis, "blocking", blocking), curves_of(rows, axis, in_use, usage)}) {
      plots.push_back(bars ? bar_plot(plot) : line_plot(plot));
    }
  };
  const Json by_load = at_middle(results, pool);
  const Json by_pool = at_middle(results, "load");
  const std::string at_load = fmt::format(" at {} Erlang a node", as_text(by_pool[0]["load"]));
  if (values_of(results, "load").size() > 1) {
    const Json& size = by_load[0][pool];
    add(by_load, "load", "Load (Erlang a node)",
        size.is_null() ? "" : fmt::format(" with {} {} a node", as_text(size), lower_case(things)));
  }
  if (values_of(results, pool).size() > 1) {
    add(by_pool, pool, things + " a node", at_load);
  }
  if (plots.empty()) {
    add(results, "load", "", at_load);
  }
  return plots;
}

}  // namespace

Json carried_loads(const Json& results, double target) {
  Json carried = Json::array();
  for (const auto& [name, curve] : curves_along(results, "load")) {
    std::vector<std::pair<double, double>> points;
    for (const Json* row : curve) {
      points.emplace_back((*row)["load"], (*row)["blocking"]);
    }
    if (const auto load = sim::load_at_blocking(points, target)) {
      Json& item = carried.emplace_back(Json{{"curve", name}});
      for (const char* setting : settings) {
        item[setting] = (*curve.front())[setting];
      }
      item.update({{"load", *load}, {"blocking", target}, {"gain_over_ls", nullptr}});
    }
  }
  for (Json& item : carried) {
    const std::string baseline = "ls" + as_text(item["curve"]).substr(as_text(item["scheme"]).size());
    for (const Json& other : carried) {
      if (other["curve"] == baseline && &other != &item) {
        item["gain_over_ls"] = item["load"].get<double>() / other["load"].get<double>() - 1;
      }
    }
  }
  return carried;
}

std::vector<Section> simulation_sections(const Json& data) {
  return {table("results", result_columns(data)), table("carried", carried_columns()), line([](const Json& all) {
            return fmt::format("{} for each row, in {:.1f} s; ± is the 95% confidence interval.", runs_of(all),
                               all["seconds"].get<double>());
          })};
}

std::string simulation_csv(const Json& data) {
  std::vector<std::string> keys;
  for (const auto& field : data["results"].front().items()) {
    keys.push_back(field.key());
  }
  return csv_table(data["results"], keys);
}

std::string simulation_html(const Json& data) {
  Page page(fmt::format("Blocking of {} LSPs on {}", as_text(data["kind"]), as_text(data["network"])));
  page.paragraph(fmt::format(
      "Each result is {} after a warm-up, with its 95% confidence interval. A point at which nothing was blocked is "
      "left off a logarithmic axis.{}",
      runs_of(data), is_packet(data) ? "" : " W is the wavelengths of a fibre, and C the converters of a node."));
  page.figures(plots_of(data));
  add_table(page, data["results"], result_columns(data));
  if (!data["carried"].empty()) {
    page.heading("The load that can be carried");
    add_table(page, data["carried"], carried_columns());
  }
  return page.html();
}

}  // namespace gmpls::ctl
