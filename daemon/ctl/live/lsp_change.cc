// lsp add, lsp set and lsp del.
#include <cmath>

#include <fmt/core.h>

#include "daemon/api/values.h"
#include "daemon/config/config.h"
#include "daemon/ctl/inputs.h"
#include "daemon/ctl/live/calls.h"
#include "daemon/ctl/live/commands.h"
#include "daemon/ctl/live/display.h"
#include "daemon/ctl/live/wavelengths.h"
#include "lib/formats/text.h"

namespace gmpls::ctl {
namespace {

Option no_wait_option() { return {"--no-wait", "", "Return once the request is stored"}; }

Options route_options() {
  return {
      {"--bandwidth", "RATE", "Such as 2.5G; a bare number is Mbit/s"},
      {"--route", "A,X,B", "Nodes, or the addresses at which links arrive. ~ before one makes it a loose hop"},
      {"--depths", "1,2,1", "The stack depth on each hop of the route"},
      {"--setup-priority", "N", "From 0, the highest, to 7, the default"},
      {"--holding-priority", "N", "The default is the setup priority"},
      {"--exclude-any", "GROUPS|none", "Use no link in these administrative groups, such as 0,3"},
      {"--include-any", "GROUPS|none", "Use only links in one of these"},
      {"--include-all", "GROUPS|none", "Use only links in all of these"},
      {"--max-delay", "MS|none", "The most delay to any egress, on this route and on any later one"},
      {"--protect", "path|local|none", "Keep a standby path ready, or a bypass round each link"},
      {"--disjoint", "link|node", "With node, a standby shares no transit node, and bypasses lead round nodes too"}};
}

std::uint32_t group_mask(const Arguments& arguments, std::string_view option) {
  std::uint32_t mask = 0;
  if (arguments.text(option) == "none") {
    return mask;
  }
  for (const std::string& group : arguments.list(option)) {
    mask |= 1U << *arguments.parse(option, [&](std::string_view) { return parse_integer(group, 0, 31); });
  }
  return mask;
}

Protection protection_in(const Arguments& arguments) {
  if (arguments.has("--disjoint") && arguments.text("--protect").value_or("none") == "none") {
    throw InputError("--disjoint goes with --protect path or --protect local");
  }
  return {arguments.parse("--protect", parse_protect).value_or(Protect::none),
          arguments.parse("--disjoint", parse_disjoint).value_or(Disjoint::link)};
}

LspOptions options_of(const Arguments& arguments) {
  LspOptions options{.generalized = arguments.has("--generalized"),
                     .label_set = arguments.parse("--label-set", parse_label_set),
                     .suggested_label = arguments.parse("--suggested-label", parse_label)};
  for (const std::string& item : arguments.list("--suggested-vector")) {
    options.suggested_vector.push_back(*arguments.parse("--suggested-vector", [&](std::string_view) {
      const std::size_t colon = item.find(':');
      if (colon == std::string_view::npos) {
        throw InputError(fmt::format("'{}' is not LABEL:COST", item));
      }
      return LabelCost{parse_label(item.substr(0, colon)),
                       static_cast<std::uint32_t>(parse_integer(item.substr(colon + 1), 0, UINT32_MAX))};
    }));
  }
  options.setup_priority =
      static_cast<std::uint8_t>(arguments.integer("--setup-priority", 0, 7).value_or(lowest_priority));
  options.holding_priority =
      static_cast<std::uint8_t>(arguments.integer("--holding-priority", 0, 7).value_or(options.setup_priority));
  const Affinities masks{group_mask(arguments, "--exclude-any"), group_mask(arguments, "--include-any"),
                         group_mask(arguments, "--include-all")};
  options.affinities = api::if_set(masks != Affinities(), masks);
  options.protection = protection_in(arguments);
  read_wavelength_options(arguments, options);
  return options;
}

template <typename Request>
void put_route(Request& request, const Arguments& arguments) {
  request.set_name(arguments["NAME"]);
  request.set_no_wait(arguments.has("--no-wait"));
  for (const std::string& item : arguments.list("--route")) {
    request.add_route(composed(item));
  }
  for (const std::string& depth : arguments.list("--depths")) {
    request.add_depths(static_cast<std::uint32_t>(
        *arguments.parse("--depths", [&](std::string_view) { return parse_integer(depth, 0, max_depth); })));
  }
  if (const auto rate = arguments.rate("--bandwidth")) {
    request.set_bandwidth(rate->bps);
  }
}

void put_leaves(api::Repeated<std::string>* out, const std::string& to) {
  for (std::size_t start = 0; start <= to.size(); start = std::min(to.find('|', start), to.size()) + 1) {
    out->Add(composed(to.substr(start, to.find('|', start) - start)));
  }
}

NodeConfig config_of(const Lab& lab, std::string_view node) {
  return read_node_file(lab.file(lab.node_named(node), "node.yaml")).node;
}

/// Replaces the names in a route with addresses from the lab's configs, for an ingress that has no PCE to do so.
void spell_out(const Lab& lab, const std::string& ingress, api::Repeated<std::string>& route) {
  NodeConfig at = config_of(lab, ingress);
  for (std::string& item : route) {
    const bool loose = item.starts_with('~');
    if (item == ingress || parse_interface(item.substr(loose ? 1 : 0))) {
      continue;
    }
    NodeConfig next = config_of(lab, item.substr(loose ? 1 : 0));
    const auto link = std::ranges::find(at.links, next.name, &LinkConfig::neighbour);
    if (!loose && link == at.links.end()) {
      throw InputError(fmt::format("the route needs a link from {} to {}, and there is none", at.name, next.name));
    }
    item = loose ? "~" + to_string(next.router_id) : to_string(at.remote_end(*link));
    at = std::move(next);
  }
}

/// The lab that a client's node is in, if the user named it from there.
std::optional<Lab> lab_of_node(const Client& client, const Arguments& arguments) {
  const bool by_name = arguments.text("--node").value_or(":").find_first_of(":/") == std::string::npos;
  return by_name ? find_lab() : client.at_node() ? client.lab() : std::nullopt;
}

Output shown(const v1::Lsp& lsp) {
  return {lsp_json(lsp), {[](const Json& data) { return table("lsps", lsp_columns())({{"lsps", {data}}}); }}};
}

Output add(const Arguments& arguments, Console& console) {
  v1::AddLspRequest request;
  put_route(request, arguments);
  request.set_from(composed(arguments["--from"]));
  put_leaves(request.mutable_to(), arguments["--to"]);
  request.set_method(arguments.text("--method").value_or(""));
  request.set_install(arguments.choice("--install", {"signal", "push"}) == "push" ? v1::INSTALL_PUSH
                                                                                  : v1::INSTALL_SIGNAL);
  api::put(request.mutable_options(), options_of(arguments));
  if (const auto neighbour = arguments.text("--bypass")) {
    v1::Protection* protection = request.mutable_options()->mutable_protection();
    protection->set_role(v1::Protection::GIVEN_BYPASS);
    protection->set_bypassed(composed(*neighbour));
  }
  put_limits(request.mutable_limits(), arguments);
  if (const auto delay = arguments.parse("--max-delay", parse_delay_limit).value_or(std::nullopt)) {
    request.set_max_delay(*delay);
  }
  Client client(arguments);
  const auto ask = [&] {
    if (const auto lab = lab_of_node(client, arguments); lab && !parse_ipv4(request.to(0))) {
      request.set_endpoint(to_string(config_of(*lab, request.to(0)).router_id));
      const bool has_loose =
          std::ranges::any_of(request.route(), [](const auto& item) { return item.starts_with('~'); });
      if (client.lab() || !has_loose) {
        spell_out(*lab, request.from(), *request.mutable_route());
      }
      if (arguments.has("--bypass")) {
        api::Repeated<std::string> link;
        link.Add(std::string(request.options().protection().bypassed()));
        spell_out(*lab, request.from(), link);
        request.mutable_options()->mutable_protection()->set_bypassed(link[0]);
      }
    }
    return shown(client.ask<v1::Lsp>("AddLsp", request));
  };
  try {
    return ask();
  } catch (const Unreachable& error) {
    if (!client.lab() || request.route().empty()) {
      throw Unreachable(error.what() + std::string(client.lab() ? ", or give a --route" : ""));
    }
    console.warn("the PCE is not running, so the ingress is asked");
    client.turn_to(client.lab()->node_named(request.from()));
    return ask();
  }
}

Output set(const Arguments& arguments, Console& console) {
  v1::SetLspRequest request;
  put_route(request, arguments);
  request.set_unpin(arguments.has("--unpin"));
  if (const auto priority = arguments.integer("--setup-priority", 0, 7)) {
    request.set_setup_priority(static_cast<std::uint32_t>(*priority));
  }
  if (const auto priority = arguments.integer("--holding-priority", 0, 7)) {
    request.set_holding_priority(static_cast<std::uint32_t>(*priority));
  }
  if (const auto admin = arguments.choice("--admin", {"up", "down"})) {
    request.set_admin_down(*admin == "down");
  }
  for (const auto& [option, set_mask] : {std::pair{"--exclude-any", &v1::SetLspRequest::set_exclude_any},
                                         std::pair{"--include-any", &v1::SetLspRequest::set_include_any},
                                         std::pair{"--include-all", &v1::SetLspRequest::set_include_all}}) {
    if (arguments.has(option)) {
      (request.*set_mask)(group_mask(arguments, option));
    }
  }
  if (const auto to = arguments.text("--to")) {
    put_leaves(request.mutable_to(), *to);
  }
  if (const auto delay = arguments.parse("--max-delay", parse_delay_limit)) {
    request.set_max_delay(delay->value_or(INFINITY));
  }
  if (const Protection protection = protection_in(arguments); arguments.has("--protect")) {
    api::put(request.mutable_protection(), protection);
  }
  Client client(arguments);
  v1::Lsp lsp;
  at_pce_or_ingress(client, request.name(), console, [&] {
    if (const auto lab = lab_of_node(client, arguments); lab && !request.route().empty()) {
      spell_out(*lab, ask_lsp(client, request.name()).from(), *request.mutable_route());
    }
    lsp = client.ask<v1::Lsp>("SetLsp", request);
  });
  return shown(lsp);
}

Output switch_path(const Arguments& arguments, Console& console) {
  v1::SetLspRequest request;
  request.set_name(arguments["NAME"]);
  const auto to = arguments.choice("--to", {"working", "standby"});
  Client client(arguments);
  v1::Lsp lsp;
  at_pce_or_ingress(client, request.name(), console, [&] {
    request.set_on_standby(to ? to == "standby" : ask_lsp(client, request.name()).protection().carrying() != "standby");
    lsp = client.ask<v1::Lsp>("SetLsp", request);
  });
  return shown(lsp);
}

Output del(const Arguments& arguments, Console& console) {
  if (arguments.has("NAME") == arguments.has("--all")) {
    throw InputError("give the name of an LSP, or --all");
  }
  v1::DeleteLspsRequest request;
  request.set_all(arguments.has("--all"));
  request.set_no_wait(arguments.has("--no-wait"));
  request.set_force(arguments.has("--force"));
  Client client(arguments);
  v1::Progress result;
  const auto ask = [&] { result = follow(client, "DeleteLsps", {request.SerializeAsString()}, console); };
  if (request.all()) {
    ask();
  } else {
    request.add_names(arguments["NAME"]);
    at_pce_or_ingress(client, arguments["NAME"], console, ask);
  }
  return {{{"deleted", result.done()}, {"failed", failures_json(result.failures())}},
          {fields("", {{"Deleted", "deleted"}}),
           table("failed", {{"NAME", "name"}, {"REASON", "reason"}}, {.most_rows = 10})},
          result.failures().empty()
              ? ""
              : fmt::format("{} of {} LSPs are not deleted yet", result.failures_size(), result.total())};
}

}  // namespace

std::vector<Command> lsp_change_commands() {
  const Positional name{"NAME", "The LSP's name"};
  return {
      {{"lsp", "add"},
       "Set up an LSP, at the least cost in labels",
       "gmplsctl lsp add video --from Seattle --to Boston --bandwidth 2.5G\n"
       "gmplsctl lsp add voice --from Seattle --to Boston --protect path\n"
       "gmplsctl lsp add stacked --from A --to D --route A,B,C,D --depths 2,2,1\n"
       "gmplsctl lsp add light --from Seattle --to Boston --wavelength --scheme sv",
       {name},
       Options{{"--from", "NODE", "The ingress", true}, {"--to", "NODE", "The egress, or leaves as B|C", true}} +
           route_options() +
           Options{{"--method", "METHOD", "In place of the PCE's default"},
                   {"--install", "HOW", "signal (the default) or push"},
                   {"--bypass", "NEIGHBOUR",
                    "Make it the bypass of the link to this neighbour, for any LSP that needs one"},
                   {"--generalized", "", "Send a generalized label request"},
                   {"--label-set", "LABELS", "The values that the first hop may use, such as 16,20-29"},
                   {"--suggested-label", "LABEL", "The value that it should use"},
                   {"--suggested-vector", "LABEL:COST,...", "What each value would cost"},
                   no_wait_option()} +
           distance_options() + wavelength_options() + connection_options(),
       add},
      {{"lsp", "set"},
       "Change an LSP, make before break",
       "gmplsctl lsp set video --bandwidth 4G",
       {name},
       route_options() +
           Options{{"--unpin", "", "Let the PCE choose the route again"},
                   {"--to", "B|C", "The new leaves of a tree, or of another pushed LSP"},
                   {"--admin", "STATE", "down keeps its labels and bandwidth but stops its traffic; up starts it"},
                   no_wait_option()} +
           connection_options(),
       set},
      {{"lsp", "switch"},
       "Move a protected LSP's traffic to its other path, where it stays until that fails",
       "gmplsctl lsp switch video\ngmplsctl lsp switch video --to working",
       {name},
       Options{{"--to", "working|standby", "The default is the path that does not have the traffic"}} +
           connection_options(),
       switch_path},
      {{"lsp", "del"},
       "Delete an LSP, or all",
       "gmplsctl lsp del video\ngmplsctl lsp del --all",
       {{"NAME", name.help, false}},
       Options{{"--all", "", "Every LSP"},
               {"--force", "", "Free the name and the route even if the ingress does not answer"},
               no_wait_option()} +
           connection_options(),
       del},
  };
}

}  // namespace gmpls::ctl
