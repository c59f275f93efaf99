// whatif, for a plan or for the running network.
#include "lib/sim/whatif.h"

#include <fmt/core.h>

#include "daemon/ctl/inputs.h"
#include "daemon/ctl/live/calls.h"
#include "daemon/ctl/live/commands.h"
#include "daemon/ctl/offline/planned.h"
#include "daemon/ctl/plan_flags.h"
#include "daemon/ctl/reports.h"
#include "daemon/ctl/search_watch.h"
#include "daemon/survey/survey.h"
#include "lib/report/map.h"
#include "plugins/builtin.h"
#include "plugins/preferences/preferences.h"

namespace gmpls::ctl {
namespace {

struct Study {
  Network network;
  Json data;
};

Options planning_options() {
  return Options{method_option(), plugin_option()} + search_options() + protection_options() + problem_options();
}

Study study_plan(const Arguments& arguments, Console& console, Risk::Kind kind) {
  const Registry registry = load_registry(arguments);
  PlanOptions options = read_plan_options(arguments);
  const NetworkFile file = load_problem(arguments, console);
  warn_if_no_demands(file, arguments, console);
  const std::string method = arguments.text("--method").value_or("");
  const std::string usual(default_method());
  const Planned planned = [&] {
    const SearchWatch watch(options.runtime, console);
    return plan_offline(registry, method.empty() ? usual : method, file, options);
  }();
  if (const auto& blocked = planned.plan.blocked; !blocked.empty()) {
    console.warn(fmt::format("{} demands are blocked before anything fails, and are left out: {}", blocked.size(),
                             blocked.front().reason));
  }
  const sim::Blueprint blueprint =
      sim::blueprint_of(registry, planned.network, planned.plan, {.method = usual}, method);
  auto said_at = std::chrono::steady_clock::now();
  Json data = sim::what_if(blueprint, kind, registry, load_preferences({}), [&](std::size_t done, std::size_t all) {
    if (const auto now = std::chrono::steady_clock::now(); now - said_at > std::chrono::seconds(2)) {
      said_at = now;
      console.progress(fmt::format("{} of {} failures tried", done, all));
    }
  });
  data["blocked"] = planned.plan.blocked.size();
  return {planned.network, std::move(data)};
}

Study study_live(const Arguments& arguments, const std::string& fail) {
  for (const Option& option : planning_options()) {
    if (arguments.has(option.name)) {
      throw InputError(option.name + " is for a plan, so it needs a NETWORK; the running network is taken as it is");
    }
  }
  Client client(arguments);
  v1::WhatIfRequest request;
  request.set_fail(fail);
  std::string text;
  client.stream<v1::WhatIfReport>("WhatIf", request, [&](const v1::WhatIfReport& page) {
    for (const std::string& piece : page.json()) {
      text += piece;
    }
  });
  return {survey::network_of(client.ask<v1::Network>("GetNetwork", v1::GetNetworkRequest())), Json::parse(text)};
}

std::string as_failed(const Json& failed) {
  return failed.size() == 2 ? as_text(failed[0]) + "-" + as_text(failed[1]) : as_text(failed[0]);
}

std::vector<Column> failure_columns(const Json& data) {
  std::vector<Column> columns{{"FAILED", "failed", as_failed}, {"HIT", "hit"},   {"PROTECTED", "protected"},
                              {"RESTORED", "restored"},        {"LOST", "lost"}, {"LABELS AFTER", "labels"}};
  for (const Column& rare : {Column{"END THERE", "ended"}, Column{"PRE-EMPTED", "pre_empted"}}) {
    if (std::ranges::any_of(data["failures"], [&](const Json& it) { return it[rare.key] > 0; })) {
      columns.push_back(rare);
    }
  }
  return columns;
}

std::vector<Column> need_columns() { return {{"NODE", "node"}, {"LABELS NOW", "now"}, {"TO LOSE NOTHING", "needed"}}; }

Json need_rows(const Json& data) {
  Json rows = Json::array();
  for (const auto& [node, needed] : data["labels_needed"].items()) {
    rows.push_back({{"node", node}, {"now", data["labels_now"][node]}, {"needed", needed}});
  }
  return rows;
}

/// Each link gets the worst count of the failures that take it down.
MapValues weak_spots(const Study& study, std::string title, const std::function<double(const Json&)>& count) {
  const Network& network = study.network;
  MapValues values{.title = std::move(title), .node_title = "labels needed", .link_title = "LSPs"};
  for (const NodeId node : network.node_ids()) {
    values.node_values.push_back(study.data["labels_needed"].value(network.node(node).name, 0.0));
  }
  std::map<std::set<std::string>, double> worst;
  for (const Json& failure : study.data["failures"]) {
    for (const Json& ends : failure["links"]) {
      double& value = worst[ends.get<std::set<std::string>>()];
      value = std::max(value, count(failure));
    }
  }
  for (const LinkId id : network.link_ids()) {
    const Link& link = network.link(id);
    values.link_values.push_back(worst[{network.node(link.from).name, network.node(link.to).name}]);
  }
  return values;
}

std::string study_csv(Json failures) {
  for (Json& row : failures) {
    row["failed"] = as_failed(row["failed"]);
  }
  return csv_table(failures, {"failed", "hit", "protected", "restored", "lost", "ended", "pre_empted", "labels"});
}

std::string study_html(const Study& study) {
  const auto lost = [](const Json& it) { return it["lost"].get<double>(); };
  const auto interrupted = [&](const Json& it) { return it["restored"].get<double>() + lost(it); };
  const Layout layout = lay_out(study.network);
  Page page("Weak spots of " + study.network.name);
  page.figures({network_map(study.network, layout, weak_spots(study, "LSPs that a failure interrupts", interrupted)),
                network_map(study.network, layout, weak_spots(study, "LSPs that stay down", lost))});
  page.heading("Failures");
  add_table(page, study.data["failures"], failure_columns(study.data));
  page.heading("Labels");
  add_table(page, need_rows(study.data), need_columns());
  return page.html();
}

Output what_if(const Arguments& arguments, Console& console) {
  const std::string fail = arguments.choice("--fail", {"links", "nodes", "srlgs"}).value_or("links");
  const ReportFiles reports(arguments);
  const Study study = arguments.has("NETWORK") ? study_plan(arguments, console, sim::parse_failures(fail))
                                               : study_live(arguments, fail);
  reports.write([&] { return study_csv(study.data["failures"]); }, [&] { return study_html(study); });
  return {study.data,
          {fields("", {{"LSPs", "lsps"}, {"Labels", "labels"}}),
           table("failures", failure_columns(study.data), {.if_empty = "The network has no " + fail + " to fail."}),
           [](const Json& data) { return table("rows", need_columns())({{"rows", need_rows(data)}}); }}};
}

}  // namespace

std::vector<Command> what_if_commands() {
  return {
      {{"whatif"},
       "Fail each link, node or risk group in turn, and count the LSPs that are protected, restored and lost",
       "gmplsctl whatif config/networks/backbone.yaml --protect path\ngmplsctl whatif --fail nodes --html weak.html",
       {{"NETWORK", "A network file to plan first. Without it, a copy of the running network is used", false}},
       Options{{"--fail", "links|nodes|srlgs", "What fails (default links)"},
               {"--csv", "FILE", "Write a row for each failure"},
               {"--html", "FILE", "Write the tables and maps of the weak spots, as one page"}} +
           planning_options() + connection_options(),
       what_if}};
}

}  // namespace gmpls::ctl
