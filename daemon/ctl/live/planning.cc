// apply and reoptimise: the PCE plans, and then changes the network.
#include <fmt/core.h>

#include "daemon/api/json.h"
#include "daemon/api/requests.h"
#include "daemon/ctl/inputs.h"
#include "daemon/ctl/live/calls.h"
#include "daemon/ctl/live/commands.h"
#include "daemon/ctl/live/display.h"
#include "daemon/ctl/plan_flags.h"
#include "daemon/survey/survey.h"

namespace gmpls::ctl {
namespace {

v1::Search search_of(const Arguments& arguments) {
  const PlanOptions options = read_plan_options(arguments);
  v1::Search search;
  search.set_method(arguments.text("--method").value_or(""));
  search.set_seed(options.seed);
  search.set_minimise(std::string(to_string(options.minimise)));
  if (options.time_limit) {
    search.set_time_limit(options.time_limit->count());
  }
  if (options.iterations) {
    search.set_iterations(*options.iterations);
  }
  put_limits(search.mutable_limits(), arguments);
  return search;
}

std::vector<std::string> requests_for(const Network& network, const std::vector<Demand>& demands,
                                      v1::ApplyRequest last) {
  std::vector<std::string> requests;
  v1::ApplyRequest page;
  page.set_more(true);
  for (const Demand& demand : demands) {
    if (page.demands_size() == api::page_size) {
      requests.push_back(page.SerializeAsString());
      page.clear_demands();
    }
    api::put(page.add_demands(), network, demand);
  }
  last.mutable_demands()->Swap(page.mutable_demands());
  requests.push_back(last.SerializeAsString());
  return requests;
}

Json detour_json(const v1::Progress& result) {
  return result.has_worst_detour() ? api::to_json(result.worst_detour()) : Json();
}

void show_differences(Output& output, const v1::Progress& result, bool dry_run) {
  Json list = Json::array();
  for (const v1::Difference& item : result.differences()) {
    list.push_back({{"action", item.action()},
                    {"name", text_or_null(item.name())},
                    {"from", item.from()},
                    {"to", names_json(item.to())},
                    {"bandwidth", item.bandwidth()},
                    {"what", text_or_null(item.what())}});
  }
  const auto count = [&](std::string_view action) {
    return std::ranges::count_if(result.differences(), [&](const auto& item) { return item.action() == action; });
  };
  output.data.update({{"dry_run", dry_run},
                      {"added", count("add")},
                      {"changed", count("change")},
                      {"deleted", count("delete")},
                      {"unchanged", result.repeated()},
                      {"differences", std::move(list)}});
  output.sections.front() = fields("", {{"Demands", "demands"},
                                        {dry_run ? "To add" : "Added", "added"},
                                        {dry_run ? "To change" : "Changed", "changed"},
                                        {dry_run ? "To delete" : "Deleted", "deleted"},
                                        {"Left alone", "unchanged"},
                                        {"Labels in the network", "labels"},
                                        {"Worst detour", "worst_detour.text"}});
  output.sections.insert(output.sections.begin(),
                         table("differences",
                               {{"ACTION", "action"},
                                {"NAME", "name"},
                                {"FROM", "from"},
                                {"TO", "to"},
                                {"BANDWIDTH", "bandwidth", as_rate},
                                {"CHANGE", "what"}},
                               {.if_empty = "The network matches the file.", .most_rows = dry_run ? 0U : 20U}));
}

Output apply(const Arguments& arguments, Console& console) {
  v1::ApplyRequest settings;
  *settings.mutable_search() = search_of(arguments);
  settings.set_install(arguments.choice("--install", {"signal", "push"}) == "push" ? v1::INSTALL_PUSH
                                                                                   : v1::INSTALL_SIGNAL);
  settings.set_no_wait(arguments.has("--no-wait"));
  settings.set_sync(arguments.has("--sync"));
  settings.set_dry_run(arguments.has("--dry-run"));
  if (settings.dry_run() && !settings.sync()) {
    throw InputError("--dry-run shows what --sync would do, so it needs that too; `plan` plans without a network");
  }
  Client client(arguments);
  const Network network = survey::network_of(client.ask<v1::Network>("GetNetwork", v1::GetNetworkRequest()));
  std::vector<Demand> demands = load_demands(arguments["DEMANDS"], network, arguments, console);
  apply_protection(arguments, demands);
  const v1::Progress result = follow(client, "Apply", requests_for(network, demands, settings), console);
  Output output{{{"method", result.method()},
                 {"demands", demands.size()},
                 {"repeated", result.repeated()},
                 {"lsps", result.done()},
                 {"labels", result.labels()},
                 {"worst_detour", detour_json(result)},
                 {"blocked", failures_json(result.failures())}},
                {fields("", {{"Method", "method"},
                             {"Demands", "demands"},
                             {"  already carried", "repeated"},
                             {settings.no_wait() ? "LSPs requested" : "LSPs set up", "lsps"},
                             {"Labels in the network", "labels"},
                             {"Worst detour", "worst_detour.text"}}),
                 table("blocked",
                       {{"NAME", "name"},
                        {"FROM", "from"},
                        {"TO", "to"},
                        {"BANDWIDTH", "bandwidth", as_rate},
                        {"REASON", "reason"}},
                       {.title = "Blocked", .most_rows = 10})}};
  if (settings.sync()) {
    show_differences(output, result, settings.dry_run());
  }
  output.data["doubled"] = result.doubled();
  if (result.doubled() > 0) {
    console.warn(
        fmt::format("{} unnamed demands run between ends that an earlier apply serves, and were set up again; "
                    "--sync makes the network match the file",
                    result.doubled()));
  }
  if (!result.failures().empty() && !settings.dry_run()) {
    output.failure = fmt::format("{} demands or LSPs are blocked", result.failures_size());
  }
  return output;
}

Output reoptimise(const Arguments& arguments, Console& console) {
  v1::ReoptimiseRequest request;
  *request.mutable_search() = search_of(arguments);
  request.set_dry_run(arguments.has("--dry-run"));
  api::put(request.mutable_names(), arguments.list("NAME..."));
  Client client(arguments);
  const v1::Progress result = follow(client, "Reoptimise", {request.SerializeAsString()}, console);
  const std::vector<Column> columns{{"NAME", "name"}, {"REASON", "reason"}};
  return {
      {{"method", result.method()},
       {"dry_run", request.dry_run()},
       {"before", api::to_json(result.before())},
       {"after", api::to_json(result.after())},
       {"moves", result.total()},
       {"moved", result.done()},
       {"labels", result.labels()},
       {"worst_detour", detour_json(result)},
       {"stuck", failures_json(result.stuck())},
       {"failed", failures_json(result.failures())}},
      {fields("", {{"Method", "method"},
                   {"Labels before", "before.labels"},
                   {"Labels planned", "after.labels"},
                   {"Labels now", "labels"},
                   {"LSPs down before", "before.down"},
                   {"LSPs left down", "after.down"},
                   {"Moves planned", "moves"},
                   {"Moves made", "moved"},
                   {"Worst detour", "worst_detour.text"}}),
       table("stuck", columns, {.title = "These cannot move within the limits", .most_rows = 10}),
       table("failed", columns, {.title = "These moves failed", .most_rows = 10})},
      result.failures().empty() ? "" : fmt::format("{} of {} moves failed", result.failures_size(), result.total())};
}

}  // namespace

std::vector<Command> planning_commands() {
  return {
      {{"apply"},
       "Plan demands together, and set up their LSPs",
       "gmplsctl apply demands.csv --method mptf\ngmplsctl apply all-pairs --install push\ngmplsctl apply demands.csv "
       "--sync --dry-run",
       {{"DEMANDS", "A file of demands, a network file that has some, all-pairs or edge-mix"}},
       Options{method_option(),
               {"--install", "HOW", "signal (the default) or push"},
               {"--sync", "", "Also change and delete what earlier applies set up, so that the network matches"},
               {"--dry-run", "", "With --sync: only show the difference"},
               {"--no-wait", "", "Return once the LSPs are stored"}} +
           search_options() + protection_options() + distance_options() + demand_file_options() + connection_options(),
       apply},
      {{"reoptimise"},
       "Move the running LSPs to a plan with fewer labels, make before break",
       "gmplsctl reoptimise --time-limit 10 --dry-run\ngmplsctl reoptimise video backup",
       {{"NAME...", "Only these LSPs may move; the default is all", false}},
       Options{method_option(),
               {"--dry-run", "", "Only say what it would save"},
               {"--seed", "N", "For the search (default 1)"}} +
           search_options() + distance_options() + connection_options(),
       reoptimise},
  };
}

}  // namespace gmpls::ctl
