// apply and reoptimise: the PCE plans, and then changes the network.
#include <fmt/core.h>

#include "daemon/api/json.h"
#include "daemon/api/values.h"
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
    v1::Demand* item = page.add_demands();
    item->set_name(demand.name);
    item->set_from(network.node(demand.from).name);
    item->set_bandwidth(demand.bandwidth.bps);
    if (demand.max_delay) {
      item->set_max_delay(*demand.max_delay);
    }
    for (const NodeId node : demand.to) {
      item->add_to(network.node(node).name);
    }
    for (const NodeId node : demand.route) {
      item->add_route(network.node(node).name);
    }
  }
  last.mutable_demands()->Swap(page.mutable_demands());
  requests.push_back(last.SerializeAsString());
  return requests;
}

Json detour_json(const v1::Progress& result) {
  return result.has_worst_detour() ? api::to_json(result.worst_detour()) : Json();
}

Output apply(const Arguments& arguments, Console& console) {
  v1::ApplyRequest settings;
  *settings.mutable_search() = search_of(arguments);
  settings.set_install(arguments.choice("--install", {"signal", "push"}) == "push" ? v1::INSTALL_PUSH
                                                                                   : v1::INSTALL_SIGNAL);
  settings.set_no_wait(arguments.has("--no-wait"));
  Client client(arguments);
  const Network network = survey::network_of(client.ask<v1::Network>("GetNetwork", v1::GetNetworkRequest()));
  const std::vector<Demand> demands = load_demands(arguments["DEMANDS"], network, arguments, console);
  for (const Demand& demand : demands) {
    if (demand.protection() != Protect::none) {
      throw InputError(fmt::format(
          "the demand from {} to {} has 'protect: {}', but a live network cannot protect LSPs; "
          "only gmplsctl plan can, offline. Remove 'protect' to set it up unprotected",
          network.node(demand.from).name, network.node(demand.to.front()).name, to_string(demand.protection())));
    }
  }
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
  if (!result.failures().empty()) {
    output.failure = fmt::format("{} demands or LSPs are blocked", result.failures_size());
  }
  return output;
}

Output reoptimise(const Arguments& arguments, Console& console) {
  v1::ReoptimiseRequest request;
  *request.mutable_search() = search_of(arguments);
  request.set_dry_run(arguments.has("--dry-run"));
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
       "gmplsctl apply demands.csv --method mptf\ngmplsctl apply all-pairs --install push",
       {{"DEMANDS", "A file of demands, a network file that has some, all-pairs or edge-mix"}},
       Options{method_option(),
               {"--install", "HOW", "signal (the default) or push"},
               {"--no-wait", "", "Return once the LSPs are stored"}} +
           search_options() + distance_options() + demand_file_options() + connection_options(),
       apply},
      {{"reoptimise"},
       "Move the running LSPs to a plan with fewer labels, make before break",
       "gmplsctl reoptimise --time-limit 10 --dry-run",
       {},
       Options{method_option(),
               {"--dry-run", "", "Only say what it would save"},
               {"--seed", "N", "For the search (default 1)"}} +
           search_options() + distance_options() + connection_options(),
       reoptimise},
  };
}

}  // namespace gmpls::ctl
