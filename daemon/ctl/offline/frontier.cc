#include "lib/plan/frontier.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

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
          {"BLOCKED", "blocked"}};
}

/// Also writes the plan into the directory, if there is one.
Json describe(const FrontierPoint& point, std::size_t number, const std::optional<std::string>& directory) {
  const Tables tables = build_tables(point.network, point.plan.lsps);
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

/// A line for each depth of stack.
Plot against_load(const Json& points, const std::string& title, const std::string& key) {
  Plot plot{title, "Busiest link (Mbit/s)", title};
  for (const Json& point : points) {
    const std::string name = "stack of " + as_text(point["max_stack"]);
    if (plot.series.empty() || plot.series.back().name != name) {
      plot.series.push_back({name});
    }
    plot.series.back().points.push_back({point["max_link_load"].get<double>() / 1e6, point[key].get<double>()});
  }
  return plot;
}

/// Each plan is drawn as the depth of its stack.
std::string text_plot(const Json& data) {
  constexpr int height = 12;
  constexpr int width = 56;
  const Json& points = data["points"];
  if (points.size() < 2) {
    return {};
  }
  const auto extremes = [&](const char* key) {
    return std::minmax_element(points.begin(), points.end(),
                               [&](const Json& one, const Json& other) { return one[key] < other[key]; });
  };
  const auto cell = [&](const Json& point, const char* key, int cells) {
    const auto [least, most] = extremes(key);
    const double span = std::max(1.0, (*most)[key].get<double>() - (*least)[key].get<double>());
    return std::lround((point[key].get<double>() - (*least)[key].get<double>()) / span * (cells - 1));
  };
  std::vector<std::string> rows(height);
  for (const Json& point : points) {
    std::string& row = rows[height - 1 - cell(point, "labels", height)];
    const std::size_t column = cell(point, "max_link_load", width);
    row.resize(std::max(row.size(), column + 1), ' ');
    const int stack = point["max_stack"];
    row[column] = row[column] == ' ' && stack < 10 ? static_cast<char>('0' + stack) : '*';
  }
  const auto [fewest, most] = extremes("labels");
  std::string text = "Labels against the busiest link; a digit is a plan's stack, and * is several plans\n";
  for (int row = 0; row < height; ++row) {
    text += fmt::format("{:>7} |{}\n",
                        row == 0            ? as_text((*most)["labels"])
                        : row == height - 1 ? as_text((*fewest)["labels"])
                                            : "",
                        rows[row]);
  }
  const auto [lightest, heaviest] = extremes("max_link_load");
  return text + fmt::format("{:8}+{:-<{}}\n{:9}{:<{}}{:>{}}\n", "", "", width, "",
                            as_rate((*lightest)["max_link_load"]), width / 2, as_rate((*heaviest)["max_link_load"]),
                            width / 2);
}

std::string frontier_csv(const Json& data) {
  std::vector<std::string> keys;
  std::ranges::transform(columns(), std::back_inserter(keys), &Column::key);
  return csv_table(data["points"], keys);
}

std::string frontier_html(const Json& data) {
  Page page("Labels, stack and load on " + data["network"].get<std::string>());
  page.paragraph(
      "Each point is a plan that no other beats in labels, stack depth and link load at once. A label is one "
      "correlator.");
  page.figures({line_plot(against_load(data["points"], "Labels", "labels")),
                line_plot(against_load(data["points"], "Labels at the fullest node", "max_node_labels")),
                line_plot(against_load(data["points"], "Header bits", "header_bits"))});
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
                {table("points", columns()), text_plot}};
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
  Options options = Options{{"--loads", "N", "How many limits on the link load to try (default 5)"},
                            {"--html", "FILE", "Write the plots and the table as one page"},
                            {"--csv", "FILE", "Write the table, with loads in bit/s"},
                            {"--plans", "DIRECTORY", "Write each point's plan document"},
                            method_option(),
                            plugin_option()} +
                    search_options() + problem_options();
  std::ranges::find(options, "--time-limit", &Option::name)->help = "The time for all plans together (default 30)";
  std::ranges::find(options, "--max-stack", &Option::name)->help = "The deepest stack to try (default 3)";
  std::ranges::find(options, "--minimise", &Option::name)->value = "labels|node-labels";
  return {.path = {"frontier"},
          .summary = "Show the best trades between labels, stack depth and link load",
          .example = "gmplsctl frontier config/networks/backbone.yaml --time-limit 10 --html frontier.html",
          .positionals = {network_argument()},
          .options = options,
          .run = frontier};
}

}  // namespace gmpls::ctl
