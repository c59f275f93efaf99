#include <algorithm>

#include <fmt/format.h>

#include "daemon/ctl/inputs.h"
#include "daemon/ctl/offline/commands.h"
#include "daemon/ctl/offline/comparison.h"
#include "daemon/ctl/offline/statistics.h"
#include "daemon/ctl/offline/sweep.h"
#include "daemon/ctl/plan_flags.h"
#include "daemon/ctl/reports.h"
#include "daemon/ctl/search_watch.h"
#include "lib/plan/document.h"

namespace gmpls::ctl {
namespace {

constexpr Seconds time_for_each_plan{10};

/// All but the methods that are only for tiny cases. Under label budgets, the one that is made for them as well.
std::vector<std::string> default_methods(const Network& network, const Sweep& sweep) {
  std::vector<std::string> methods{"swap", "strip", "mp2p", "lsf", "mcsf", "mptf", "pira+mptf", "amt", "exact", "auto"};
  bool budgets = sweep.key == "label_factor";
  for (const NodeId id : network.node_ids()) {
    budgets = budgets || network.node(id).max_labels;
  }
  methods.insert(methods.end() - 1, budgets ? 1 : 0, "small-space");
  return methods;
}

/// In full, and each once. Throws InputError for an unknown one, before any time is spent.
std::vector<std::string> full_names(const Registry& registry, const std::vector<std::string>& methods) {
  std::vector<std::string> names;
  for (const std::string& method : methods) {
    if (std::string name = registry.method(method).name; std::ranges::count(names, name) == 0) {
      names.push_back(std::move(name));
    }
  }
  return names;
}

Json figures_of(const Planned& planned, const HeaderModel& model) {
  const Summary& summary = planned.summary;
  const auto& bound = planned.plan.bound;
  return {{"labels", summary.labels},
          {"swap_labels", summary.swap_labels},
          {"lower_bound", bound ? Json(bound->lower_bound) : Json()},
          {"optimal", bound ? Json(bound->optimal) : Json()},
          {"max_node_labels", summary.max_node_labels},
          {"max_stack", summary.max_stack},
          {"max_link_load", summary.max_link_load.bps},
          {"lsps", summary.lsps},
          {"looping_lsps", summary.looping_lsps},
          {"blocked", planned.plan.blocked.size()},
          {"mean_stretch", summary.mean_stretch},
          {"shortest_swap_labels", summary.shortest_swap_labels},
          {"mean_delay", or_null(summary.mean_delay)},
          {"max_delay", or_null(summary.max_delay)},
          {"max_extra_delay", or_null(summary.max_extra_delay)},
          {"worst_detour", detour_document(planned.network, summary.worst_detour)},
          {"seconds", planned.time.count()},
          {"statistics", statistics_json(planned, model)}};
}

Json describe_problem(const NetworkFile& file, const Sweep& sweep) {
  const Network& network = file.network;
  Json rules = rules_json(network.rules);
  rules["stack_limit_given"] = file.stack_limit_given;
  return {{"network", network.name},
          {"nodes", network.node_count()},
          {"links", network.link_count() / 2},
          {"demands", file.demands.size()},
          {"total_bandwidth", total_bandwidth(file.demands).bps},
          {"rules", rules},
          {"sweep", sweep.key.empty() ? Json() : Json(sweep.key)},
          {"results", Json::array()}};
}

Output compare(const Arguments& arguments, Console& console) {
  const Registry registry = load_registry(arguments);
  const Sweep sweep = read_sweep(arguments);
  const HeaderModel model = read_header_model(arguments);
  PlanOptions options = read_plan_options(arguments);
  if (!options.time_limit && !options.iterations) {
    options.time_limit = time_for_each_plan;
  }
  NetworkFile file = load_problem(arguments, console);
  warn_if_no_demands(file, arguments, console);
  const bool chosen = arguments.has("--methods");
  const auto methods =
      full_names(registry, chosen ? arguments.list("--methods") : default_methods(file.network, sweep));
  const ReportFiles reports(arguments);

  Output output{describe_problem(file, sweep)};
  Json& results = output.data["results"];
  const std::size_t runs = sweep.values.size() * methods.size();
  std::size_t refused = 0;
  const SearchWatch watch(options.runtime, console);
  while (results.size() < runs && (results.empty() || !options.runtime.interrupted())) {
    const double value = sweep.values[results.size() / methods.size()];
    const std::string& method = methods[results.size() % methods.size()];
    Json result{{"method", method}};
    if (!sweep.key.empty()) {
      result[sweep.key] = sweep.json(value);
    }
    sweep.apply(value, file.network);
    try {
      result.update(figures_of(plan_offline(registry, method, file, options), model));
    } catch (const InputError& error) {
      result["error"] = error.what();
      ++refused;
    }
    results.push_back(std::move(result));
  }
  // Neither blocked demands nor a default method that does not suit the problem make the command fail.
  if (results.size() < runs) {
    output.failure = fmt::format("interrupted after {} of {} plans", results.size(), runs);
  } else if (refused > 0 && (chosen || refused == runs)) {
    output.failure = fmt::format("{} of {} plans could not be made", refused, runs);
  }
  reports.write([&] { return comparison_csv(output.data); },
                [&] { return comparison_html(output.data, file.network); });
  output.sections = comparison_sections(output.data);
  return output;
}

}  // namespace

Command compare_command() {
  return {.path = {"compare"},
          .summary = "Set planning methods side by side",
          .example =
              "gmplsctl compare config/networks/backbone.yaml --html report.html\n"
              "gmplsctl compare cost266.txt --demands edge-mix --methods mp2p,mptf,pira+mptf "
              "--sweep-capacity 500M:3G:250M --csv sweep.csv",
          .positionals = {network_argument()},
          .options = Options{{"--methods", "M,M,...",
                              "As for plan's --method (default: all but ilp and amt-bf).\n"
                              "Each has 10 seconds, unless --time-limit or --iterations is given"},
                             {"--csv", "FILE", "Write a row for each plan"},
                             {"--html", "FILE", "Write a report with plots and maps"}} +
                     sweep_options() + Options{plugin_option()} + search_options() + header_options() +
                     protection_options() + problem_options(),
          .run = compare};
}

}  // namespace gmpls::ctl
