#include <fmt/core.h>

#include "daemon/ctl/inputs.h"
#include "daemon/ctl/offline/commands.h"
#include "daemon/ctl/offline/planned.h"
#include "daemon/ctl/offline/statistics.h"
#include "daemon/ctl/plan_flags.h"
#include "daemon/ctl/search_watch.h"
#include "lib/plan/document.h"
#include "plugins/builtin.h"

namespace gmpls::ctl {
namespace {

std::string labels_beside_swapping(const Json& summary) {
  return fmt::format("{} (plain swapping on these routes: {})", as_text(summary["labels"]),
                     as_text(summary["swap_labels"]));
}

std::vector<Section> plan_sections() {
  return {fields("", {{"Network", "network"},
                      {"Method", "method"},
                      {"LSPs", "summary.lsps"},
                      {"Blocked demands", "summary.blocked"},
                      {"Labels", "summary", labels_beside_swapping},
                      {"  lower bound", "summary.lower_bound"},
                      {"  proven optimal", "summary.optimal"},
                      {"  by the paper's count", "summary.model.objective"},
                      {"  lower bound on that", "summary.model.lower_bound"},
                      {"  at the fullest node", "summary.max_node_labels"},
                      {"Deepest stack", "summary.max_stack"},
                      {"Busiest link", "summary.max_link_load", as_rate},
                      {"Mean stretch", "summary.mean_stretch"},
                      {"LSPs that pass a node twice", "summary.looping_lsps"}}),
          table("blocked", {{"FROM", "from"}, {"TO", "to"}, {"BANDWIDTH", "bandwidth", as_rate}, {"REASON", "reason"}},
                {.title = "Blocked", .most_rows = 10})};
}

Output plan(const Arguments& arguments, Console& console) {
  const Registry registry = load_registry(arguments);
  PlanOptions options = read_plan_options(arguments);
  const HeaderModel header = read_header_model(arguments);
  const NetworkFile file = load_problem(arguments, console);
  warn_if_no_demands(file, arguments, console);
  const SearchWatch watch(options.runtime, console);
  const Planned planned =
      plan_offline(registry, arguments.text("--method").value_or(std::string(default_method())), file, options);
  const Plan& result = planned.plan;
  Output output{plan_document(planned.network, planned.tables, planned.summary, result.blocked, result.bound),
                plan_sections()};
  output.data["network"] = planned.network.name;
  output.data["method"] = planned.method;
  output.data["statistics"] = statistics_json(planned, header);
  const std::vector<Section> statistics = statistics_sections(arguments.has("--statistics"));
  output.sections.insert(output.sections.begin() + 1, statistics.begin(), statistics.end());
  if (!result.blocked.empty()) {
    output.failure = fmt::format("{} of {} demands are blocked", result.blocked.size(), file.demands.size());
  }
  return output;
}

}  // namespace

Command plan_command() {
  return {.path = {"plan"},
          .summary = "Choose routes, merges and tunnels for a network's demands",
          .example =
              "gmplsctl plan config/networks/backbone.yaml --time-limit 5\n"
              "gmplsctl plan cost266.txt --demands edge-mix --capacity 2G --method pira+mptf --json",
          .positionals = {network_argument()},
          .options = Options{method_option(), plugin_option()} + search_options() +
                     Options{{"--statistics", "",
                              "Also list stack depths, and labels by node, link and distance from the edge"}} +
                     header_options() + problem_options(),
          .run = plan};
}

}  // namespace gmpls::ctl
