#include <memory>
#include <utility>

#include <fmt/core.h>

#include "daemon/ctl/inputs.h"
#include "daemon/ctl/offline/commands.h"
#include "daemon/ctl/offline/plan_reports.h"
#include "daemon/ctl/offline/planned.h"
#include "daemon/ctl/offline/statistics.h"
#include "daemon/ctl/plan_flags.h"
#include "daemon/ctl/reports.h"
#include "daemon/ctl/search_watch.h"
#include "lib/plan/document.h"
#include "lib/plan/document_rows.h"
#include "plugins/builtin.h"

namespace gmpls::ctl {
namespace {

Output plan(const Arguments& arguments, Console& console) {
  const Registry registry = load_registry(arguments);
  PlanOptions options = read_plan_options(arguments);
  const HeaderModel header = read_header_model(arguments);
  NetworkFile file = load_problem(arguments, console);
  warn_if_no_demands(file, arguments, console);
  const ReportFiles reports(arguments);
  const std::size_t demands = file.demands.size();
  SearchWatch watch(options.runtime, console);
  const std::string method = arguments.text("--method").value_or(std::string(default_method()));
  const auto kept = std::make_shared<const Planned>(plan_offline(registry, method, std::move(file), options, &watch));
  const Planned& planned = *kept;
  const Plan& result = planned.plan;
  Output output{bare_document(planned.network, planned.summary, result.blocked, result.bound),
                statistics_sections(arguments.has("--statistics"))};
  output.lists.set_source("entries",
                          [kept](const JsonLists::AddRow& add) { add_entry_rows(kept->network, kept->tables, add); });
  output.lists.set_source(
      "lsps", [kept](const JsonLists::AddRow& add) { add_planned_rows(kept->network, kept->tables, kept->plan, add); });
  // The rows of a large plan take gigabytes as JSON values, so they are made only for the reports that read them.
  if (arguments.has("--routes") || arguments.has("--csv") || arguments.has("--html")) {
    add_planned_rows(planned.network, planned.tables, result,
                     [&](const JsonFields& row) { output.data["lsps"].push_back(json_object(row)); });
  }
  if (!result.bypasses.empty()) {
    output.data["bypasses"] = bypasses_document(planned.network, result.bypasses);
  }
  output.data["network"] = planned.network.name;
  output.data["method"] = planned.method;
  output.data["statistics"] = statistics_json(planned, header);
  output.sections.insert(output.sections.begin(), fields("", plan_summary_columns()));
  if (arguments.has("--routes")) {
    output.sections.push_back(route_section());
  }
  output.sections.push_back(table("blocked", blocked_columns(), {.title = "Blocked", .most_rows = 10}));
  reports.write([&] { return plan_csv(output.data); }, [&] { return plan_html(output.data, planned); });
  if (!result.blocked.empty()) {
    output.failure = fmt::format("{} of {} demands are blocked", result.blocked.size(), demands);
  }
  return output;
}

}  // namespace

Command plan_command() {
  return {.path = {"plan"},
          .summary = "Choose routes, merges and tunnels for a network's demands",
          .example =
              "gmplsctl plan config/networks/backbone.yaml --time-limit 5\n"
              "gmplsctl plan cost266.txt --demands edge-mix --extra-delay 5 --html plan.html\n"
              "gmplsctl plan cost266.txt --demands edge-mix --protect path --disjoint node --routes\n"
              "gmplsctl plan cost266.txt --demands edge-mix --capacity 2G --method pira+mptf --json",
          .positionals = {network_argument()},
          .options = Options{method_option(), plugin_option()} + search_options() + protection_options() +
                     Options{{"--statistics", "",
                              "Also list stack depths, and labels by node, link and distance from the edge"},
                             {"--routes", "", "Also list each LSP's route, depths and delay"},
                             {"--csv", "FILE", "Write each LSP's route, depths and delay"},
                             {"--html", "FILE", "Write the summary, and each LSP's route on a map, as one page"}} +
                     header_options() + problem_options(),
          .run = plan};
}

}  // namespace gmpls::ctl
