#include "lib/plan/frontier.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <tuple>

#include <fmt/core.h>

#include "daemon/ctl/inputs.h"
#include "daemon/ctl/offline/commands.h"
#include "daemon/ctl/plan_flags.h"
#include "daemon/ctl/reports.h"
#include "daemon/ctl/search_watch.h"
#include "daemon/files/files.h"
#include "lib/plan/document.h"
#include "lib/report/plot.h"
#include "lib/report/statistics.h"
#include "plugins/builtin.h"
#include "plugins/system_runtime.h"

namespace gmpls::ctl {
namespace {

constexpr Seconds default_time_limit{30};

std::vector<Column> columns() {
  return {{"STACK", "max_stack"},
          {"BUSIEST LINK", "max_link_load", as_rate},
          {"LABELS", "labels"},
          {"FULLEST NODE", "max_node_labels"},
          {"LARGEST SPACE", "largest_space"},
          {"LABEL BITS", "label_bits"},
          {"HEADER BITS", "header_bits"},
          {"STRETCH", "mean_stretch"},
          {"BLOCKED", "blocked"},
          {"EXTRA MS", "max_extra_delay"}};
}

/// Also writes the plan into the directory, if there is one.
Json describe(const FrontierPoint& point, std::size_t number, const std::optional<std::string>& directory) {
  const Tables tables = build_tables(point.network, point.plan);
  const Statistics statistics =
      gather_statistics(point.network, tables, verify(point.network, tables), point.plan.blocked);
  const Json document = plan_document(point.network, tables, point.summary, point.plan.blocked, point.plan.bound);
  Json json = document["summary"];
  json["largest_space"] = statistics.largest_space;
  json["label_bits"] = statistics.label_bits;
  json["header_bits"] = statistics.header_bits;
  if (directory) {
    json["plan"] = (std::filesystem::path(*directory) / fmt::format("plan-{}.json", number)).string();
    write_file(json["plan"], to_json_text(document) + '\n');
  }
  return json;
}

/// What labels are traded against.
struct Axis {
  const char* key;
  std::string_view name;
  std::string title;
  double scale;
  Formatter format;
};

Axis load_axis() { return {"max_link_load", "the busiest link", "Busiest link (Mbit/s)", 1e-6, as_rate}; }

Axis delay_axis() {
  return {"max_extra_delay", "the worst extra delay", "Worst extra delay (ms)", 1,
          [](const Json& value) { return as_text(value) + " ms"; }};
}

/// The plans that no other of the same stack beats in this figure and along the axis, by stack and in the axis's order.
Json best_along(const Json& points, const Axis& axis, const std::string& key) {
  std::vector<Json> sorted;
  std::ranges::copy_if(points, std::back_inserter(sorted),
                       [&](const Json& point) { return point[axis.key].is_number(); });
  std::ranges::sort(sorted, {}, [&](const Json& point) {
    return std::tuple(point["max_stack"].get<int>(), point[axis.key].get<double>(), point[key].get<double>());
  });
  Json best = Json::array();
  for (const Json& point : sorted) {
    if (best.empty() || best.back()["max_stack"] != point["max_stack"] || point[key] < best.back()[key]) {
      best.push_back(point);
    }
  }
  return best;
}

/// A line for each depth of stack.
std::string plot_against(const Json& points, const Axis& axis, const std::string& title, const std::string& key) {
  Plot plot{title, axis.title, title};
  for (const Json& point : best_along(points, axis, key)) {
    const std::string name = "stack of " + as_text(point["max_stack"]);
    if (plot.series.empty() || plot.series.back().name != name) {
      plot.series.push_back({name});
    }
    plot.series.back().points.push_back({point[axis.key].get<double>() * axis.scale, point[key].get<double>()});
  }
  return line_plot(plot);
}

/// Each plan is drawn as the depth of its stack. There is no plot if the axis would have no length.
std::string text_plot(const Json& data, const Axis& axis) {
  constexpr int height = 12;
  constexpr int width = 56;
  const Json points = best_along(data["points"], axis, "labels");
  const auto differs_along_axis = [&](const Json& point) { return point[axis.key] != points.front()[axis.key]; };
  if (std::ranges::none_of(points, differs_along_axis)) {
    return {};
  }
  const auto extremes = [&](const char* key) {
    return std::minmax_element(points.begin(), points.end(),
                               [&](const Json& one, const Json& other) { return one[key] < other[key]; });
  };
  const auto cell = [&](const Json& point, const char* key, int cells) {
    const auto [least, most] = extremes(key);
    const double span = std::max(1e-9, (*most)[key].get<double>() - (*least)[key].get<double>());
    return std::lround((point[key].get<double>() - (*least)[key].get<double>()) / span * (cells - 1));
  };
  std::vector<std::string> rows(height);
  for (const Json& point : points) {
    std::string& row = rows[height - 1 - cell(point, "labels", height)];
    const std::size_t column = cell(point, axis.key, width);
    row.resize(std::max(row.size(), column + 1), ' ');
    const int stack = point["max_stack"];
    row[column] = row[column] == ' ' && stack < 10 ? static_cast<char>('0' + stack) : '*';
  }
  const auto [fewest, most] = extremes("labels");
  std::string text = fmt::format("Labels against {}; a digit is a plan's stack, and * is several plans\n", axis.name);
  for (int row = 0; row < height; ++row) {
    text += fmt::format("{:>7} |{}\n",
                        row == 0            ? as_text((*most)["labels"])
                        : row == height - 1 ? as_text((*fewest)["labels"])
                                            : "",
                        rows[row]);
  }
  const auto [lightest, heaviest] = extremes(axis.key);
  return text + fmt::format("{:8}+{:-<{}}\n{:9}{:<{}}{:>{}}\n", "", "", width, "", axis.format((*lightest)[axis.key]),
                            width / 2, axis.format((*heaviest)[axis.key]), width / 2);
}

std::string frontier_csv(const Json& data) {
  std::vector<std::string> keys;
  std::ranges::transform(columns(), std::back_inserter(keys), &Column::key);
  return csv_table(data["points"], keys);
}

std::string frontier_html(const Json& data) {
  const Json& points = data["points"];
  Page page("Labels, stack, load and delay on " + data["network"].get<std::string>());
  page.paragraph(
      "Each row is a plan that no other beats in labels, stack depth, link load and extra delay at once. A plot shows "
      "those that are best along its axis. A label is one correlator.");
  std::vector<std::string> plots{plot_against(points, load_axis(), "Labels", "labels"),
                                 plot_against(points, load_axis(), "Labels at the fullest node", "max_node_labels"),
                                 plot_against(points, load_axis(), "Header bits", "header_bits")};
  if (!best_along(points, delay_axis(), "labels").empty()) {
    plots.insert(plots.begin() + 1, plot_against(points, delay_axis(), "Labels", "labels"));
  }
  page.figures(plots);
  add_table(page, data["points"], columns());
  return page.html();
}

Output frontier(const Arguments& arguments, Console& console) {
  const Registry registry = load_registry(arguments);
  const std::string method = registry.method(arguments.text("--method").value_or(std::string(default_method()))).name;
  PlanOptions options = read_plan_options(arguments);
  if (options.minimise == Objective::stack) {
    throw InputError("--minimise: the frontier tries every stack, so use labels or node-labels");
  }
  if (!options.time_limit && !options.iterations) {
    options.time_limit = default_time_limit;
  }
  const NetworkFile file = load_problem(arguments, console);
  warn_if_no_demands(file, arguments, console);
  FrontierGrid grid;
  grid.loads = static_cast<std::uint32_t>(arguments.integer("--loads", 1, 100).value_or(grid.loads));
  grid.delays = static_cast<std::uint32_t>(arguments.integer("--delays", 0, 100).value_or(grid.delays));
  if (arguments.has("--max-stack")) {
    grid.deepest_stack = file.network.rules.stack_limit();
  }
  const auto directory = arguments.text("--plans");
  if (std::error_code error; directory && !std::filesystem::create_directories(*directory, error) && error) {
    throw InputError(fmt::format("cannot make the directory {}: {}", *directory, error.message()));
  }
  const ReportFiles reports(arguments);

  const SearchWatch watch(options.runtime, console);
  options.runtime = system_runtime(std::move(options.runtime));
  const auto points = find_frontier(registry, method, file.network, file.demands, grid, options);
  Output output{{{"network", file.network.name}, {"method", method}, {"points", Json::array()}},
                {table("points", columns()), [](const Json& data) { return text_plot(data, load_axis()); },
                 [](const Json& data) { return text_plot(data, delay_axis()); }}};
  for (const FrontierPoint& point : points) {
    output.data["points"].push_back(describe(point, output.data["points"].size() + 1, directory));
  }
  reports.write([&] { return frontier_csv(output.data); }, [&] { return frontier_html(output.data); });
  if (const auto& blocked = points.front().plan.blocked; !blocked.empty()) {
    output.failure = fmt::format("no plan carries every demand: {}", blocked.front().reason);
  }
  return output;
}

}  // namespace

Command frontier_command() {
  Options options =
      Options{{"--loads", "N", "How many limits on the link load to try (default 5)"},
              {"--delays", "N", "How many limits on extra delay to try, where links have delays (default 4)"},
              {"--html", "FILE", "Write the plots and the table as one page"},
              {"--csv", "FILE", "Write the table, with loads in bit/s"},
              {"--plans", "DIRECTORY", "Write each point's plan document"},
              method_option(),
              plugin_option()} +
      search_options() + protection_options() + problem_options();
  std::ranges::find(options, "--time-limit", &Option::name)->help = "The time for all plans together (default 30)";
  std::ranges::find(options, "--max-stack", &Option::name)->help = "The deepest stack to try (default 3)";
  std::ranges::find(options, "--minimise", &Option::name)->value = "labels|node-labels";
  return {.path = {"frontier"},
          .summary = "Show the best trades between labels, stack depth, link load and delay",
          .example = "gmplsctl frontier config/networks/backbone.yaml --time-limit 10 --html frontier.html",
          .positionals = {network_argument()},
          .options = options,
          .run = frontier};
}

}  // namespace gmpls::ctl
