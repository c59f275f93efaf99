// lab kill, start, cut and mend.
#include <csignal>
#include <thread>

#include <fmt/core.h>

#include "daemon/ctl/client/client.h"
#include "daemon/ctl/lab/commands.h"
#include "daemon/ctl/lab/lifecycle.h"
#include "daemon/ctl/lab/processes.h"
#include "gmpls/v1/control.pb.h"

namespace gmpls::ctl {
namespace {

/// Null for the PCE.
LabNode* target_of(Lab& lab, std::string_view name) {
  return name == "pce" ? nullptr : &lab.nodes[lab.position_of(name == "node:pce" ? "pce" : name)];
}

Output kill_process(const Arguments& arguments, Console& /*console*/) {
  require_lab();
  const Descriptor lock = lock_lab();
  Lab lab = require_lab();
  const LabNode* node = target_of(lab, arguments["NODE"]);
  const std::string what = arguments.choice("--part", {"daemon", "switch", "all"}).value_or("daemon");
  if (node == nullptr) {
    stop({lab.pce}, SIGKILL);
    return said({{"killed", "pce"}}, "Killed the PCE.");
  }
  stop({what == "switch" ? ProcessId() : node->daemon, what == "daemon" ? ProcessId() : node->optical_switch}, SIGKILL);
  return said({{"killed", node->name}, {"part", what}},
              fmt::format("Killed the {} of {}.", what == "all" ? "daemon and the switch" : what, node->name));
}

Output start_process(const Arguments& arguments, Console& /*console*/) {
  require_lab();
  const Descriptor lock = lock_lab();
  Lab lab = require_lab();
  revive(lab, target_of(lab, arguments["NODE"]));
  return said({{"started", arguments["NODE"]}}, arguments["NODE"] + " is running.");
}

/// Waits for the PCE, if it runs, to hear of the change from each end that can tell it.
void await_link_state(Client& client, const std::string& one, const std::string& other, bool cut) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(5);
  while (is_running(client.lab()->pce) && std::chrono::steady_clock::now() < deadline) {
    const auto network = client.ask<v1::Network>("GetNetwork", v1::GetNetworkRequest());
    if (std::ranges::none_of(network.links(), [&](const v1::Link& link) {
          return link.from() == one && link.to() == other &&
                 link.state() != (cut ? v1::LINK_STATE_DOWN : v1::LINK_STATE_UP);
        })) {
      return;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
}

Output set_fibre(const Arguments& arguments, bool cut) {
  Client client(require_lab());
  const std::string one = client.lab()->node_named(arguments["A"]).name;
  const std::string other = client.lab()->node_named(arguments["B"]).name;
  v1::SetFibreRequest request;
  request.set_cut(cut);
  for (const std::string& end : {one, other}) {
    request.add_nodes(end);
    request.add_neighbours(end);
  }
  const auto errors = client.ask_nodes<v1::NodePage>("SetFibre", request, [](const auto&) {});
  if (std::ranges::any_of(errors,
                          [](const std::string& error) { return error.ends_with("no link to that neighbour"); })) {
    throw InputError(fmt::format("there is no link between {} and {}", one, other));
  }
  if (!errors.empty()) {
    throw std::runtime_error(unanswered(errors));
  }
  await_link_state(client, one, other, cut);
  return said({{"from", one}, {"to", other}, {"cut", cut}},
              fmt::format("The fibres between {} and {} are {}.", one, other, cut ? "cut" : "whole"));
}

}  // namespace

std::vector<Command> fault_commands() {
  const Positional target{"NODE", "A node, or pce"};
  const std::vector<Positional> ends{{"A", "One end"}, {"B", "The other"}};
  return {
      {{"lab", "kill"},
       "Kill a node's gmplsd, whose switch lives on, or the PCE",
       "gmplsctl lab kill Denver\ngmplsctl lab kill Denver --part all",
       {target},
       {{"--part", "NAME", "daemon (the default), switch, or all of the node"}},
       kill_process},
      {{"lab", "start"}, "Start what was killed", "gmplsctl lab start pce", {target}, {}, start_process},
      {{"lab", "cut"},
       "Cut every fibre between two nodes",
       "gmplsctl lab cut Denver Omaha",
       ends,
       {},
       [](const Arguments& arguments, Console&) { return set_fibre(arguments, true); }},
      {{"lab", "mend"},
       "Mend them",
       "gmplsctl lab mend Denver Omaha",
       ends,
       {},
       [](const Arguments& arguments, Console&) { return set_fibre(arguments, false); }},
  };
}

}  // namespace gmpls::ctl
