#include "daemon/ctl/lab/commands.h"

#include <csignal>
#include <thread>

#include <fmt/core.h>

#include "daemon/config/config.h"
#include "daemon/ctl/client/client.h"
#include "daemon/ctl/inputs.h"
#include "daemon/ctl/lab/certificates.h"
#include "daemon/ctl/lab/containers.h"
#include "daemon/ctl/lab/lifecycle.h"
#include "daemon/ctl/lab/processes.h"
#include "gmpls/v1/control.pb.h"
#include "lib/formats/escape.h"
#include "lib/formats/text.h"

namespace gmpls::ctl {
namespace {

Json pid_or_null(ProcessId process) { return is_running(process) ? Json(process.pid) : Json(); }

Output up(const Arguments& arguments, Console& console) {
  const std::string driver = arguments.choice("--driver", {"process", "netns", "container"}).value_or("process");
  const std::string transport =
      arguments.choice("--transport", {"ip", "udp"}).value_or(driver == "process" ? "udp" : "ip");
  if (driver == "process" && transport == "ip") {
    throw InputError("--transport ip needs a namespace for each node: add --driver netns");
  }
  if (driver != "process" && arguments.has("--tls")) {
    throw InputError("--tls needs the process driver, since nothing joins a namespace to the PCE but its Unix socket");
  }
  LabSettings settings = lab_settings(arguments);
  settings.udp = transport == "udp";
  settings.tls = arguments.has("--tls");
  settings.plugins = arguments.list("--plugin");
  const std::string engine = driver == "container" ? choose_engine(arguments) : "";
  const NetworkFile file = load_network(arguments, console);
  const Descriptor lock = lock_lab();
  if (const auto old = find_lab()) {
    if (std::ranges::any_of(processes_of(*old), is_running)) {
      throw std::runtime_error(
          fmt::format("a lab is already running in {}; stop it with `gmplsctl lab down`, or set "
                      "GMPLS_LAB to another directory",
                      old->directory.string()));
    }
    console.warn("clearing away a lab whose processes have all ended");
    take_down(*old);
  }
  const Lab lab = bring_up(file.network, driver, engine, settings);
  const std::size_t links = file.network.link_count() / 2;
  return said({{"network", lab.network},
               {"driver", driver},
               {"directory", lab.directory.string()},
               {"pce", lab.pce_address()},
               {"page", lab.page},
               {"nodes", lab.nodes.size()},
               {"links", links}},
              fmt::format("The lab {} is up in {}: {} nodes and {} links. Watch it at {}", lab.network,
                          lab.directory.string(), lab.nodes.size(), links, lab.page));
}

Output down(const Arguments& /*arguments*/, Console& /*console*/) {
  const Descriptor lock = find_lab() ? lock_lab() : Descriptor();
  const auto lab = find_lab();
  if (lab) {
    take_down(*lab);
  }
  return said({{"stopped", lab.has_value()}},
              fmt::format("{} {}.", lab ? "The lab is down. Its logs stay in" : "There is no lab in",
                          lab_directory().string()));
}

Output status(const Arguments& /*arguments*/, Console& /*console*/) {
  const Lab lab = require_lab();
  Output output{{{"network", lab.network},
                 {"driver", lab.driver},
                 {"directory", lab.directory.string()},
                 {"pce", lab.pce_address()},
                 {"page", lab.page},
                 {"pce_pid", pid_or_null(lab.pce)},
                 {"nodes", Json::array()}},
                {fields("", {{"Network", "network"},
                             {"Driver", "driver"},
                             {"Directory", "directory"},
                             {"PCE", "pce"},
                             {"Live page", "page"},
                             {"PCE process", "pce_pid"}}),
                 table("nodes", {{"NODE", "name"},
                                 {"GMPLSD", "daemon_pid"},
                                 {"SWITCH", "switch_pid"},
                                 {"DIRECTORY", "directory"},
                                 {"NAMESPACE", "netns"}})}};
  for (const LabNode& node : lab.nodes) {
    output.data["nodes"].push_back({{"name", node.name},
                                    {"daemon_pid", pid_or_null(node.daemon)},
                                    {"switch_pid", pid_or_null(node.optical_switch)},
                                    {"address", lab.daemon_address(node)},
                                    {"directory", node.directory},
                                    {"netns", node.netns.empty() ? Json() : Json(node.netns)},
                                    {"container", node.container.empty() ? Json() : Json(node.container)}});
  }
  const std::vector<ProcessId> all = processes_of(lab);
  if (const auto dead = std::ranges::count_if(all, std::not_fn(is_running)); dead > 0) {
    output.failure =
        fmt::format("{} of {} processes are not running; `gmplsctl lab start` starts them", dead, all.size());
  }
  return output;
}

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

Output certificate(const Arguments& arguments, Console& /*console*/) {
  using Role = rpc::Identity::Role;
  const std::string role = *arguments.choice("ROLE", {"pce", "node", "operator", "viewer"});
  if ((role == "node" && !arguments.has("NAME")) || (role == "pce" && !arguments.has("--hosts"))) {
    throw InputError("a node's certificate needs its NAME, and the PCE's needs --hosts");
  }
  const std::string name = composed(arguments.text("NAME").value_or(""));
  const std::string stem = name.empty() ? role : role + "-" + file_safe(name);
  const std::filesystem::path directory = arguments["--directory"];
  issue_certificate(directory, stem,
                    {role == "node"       ? Role::node
                     : role == "operator" ? Role::full
                                          : Role::viewer,
                     name},
                    arguments.list("--hosts"));
  return {{{"ca", directory / "ca.pem"},
           {"certificate", directory / (stem + ".pem")},
           {"key", directory / (stem + ".key")}},
          {fields("", {{"Authority", "ca"}, {"Certificate", "certificate"}, {"Key", "key"}})}};
}

}  // namespace

Output said(Json data, std::string sentence) {
  return {std::move(data), {line([sentence = std::move(sentence)](const Json&) { return printable(sentence); })}};
}

Options lab_options() {
  return {
      {"--unnumbered", "", "Name links by router id and link id, not by address"},
      {"--integrity", "", "Sign RSVP with a fresh key for each link"},
      {"--refresh", "SECONDS", "RSVP's refresh period (default 30)"},
      {"--recovery-time", "SECONDS", "How long a restarted daemon waits for its entries to be claimed (default 15)"},
      {"--method", "METHOD", "The PCE's default method"},
      {"--http", "[HOST:]PORT", "Where the live page is served (default: on loopback, at port 7401)"}};
}

LabSettings lab_settings(const Arguments& arguments) {
  arguments.parse("--http", parse_http_address);
  return {.unnumbered = arguments.has("--unnumbered"),
          .secret = arguments.has("--integrity") ? random_secret() : "",
          .refresh = arguments.number("--refresh", 0.01, 86'400),
          .recovery_time = arguments.number("--recovery-time", 0.01, 86'400),
          .method = arguments.text("--method").value_or(""),
          .http = arguments.text("--http").value_or("")};
}

std::vector<Command> lab_commands() {
  const Positional target{"NODE", "A node, or pce"};
  const std::vector<Positional> ends{{"A", "One end"}, {"B", "The other"}};
  return {
      {{"lab", "up"},
       "Start a PCE, and a gmplsd and a switch for each node of a network",
       "gmplsctl lab up config/networks/backbone.yaml\nGMPLS_LAB=/tmp/other gmplsctl lab up cost266.txt --capacity 2G "
       "--driver netns",
       {network_argument()},
       Options{{"--driver", "NAME",
                "process (the default): on loopback\nnetns: a network namespace for each node\ncontainer: a container "
                "for each node"},
               {"--transport", "NAME", "ip (protocol 46, the default in namespaces) or udp"},
               {"--tls", "",
                "Nodes reach the PCE over TCP with mutual TLS; the certificates are made in the lab's tls directory"},
               engine_option(),
               {"--plugin", "FILE[,FILE]", "Shared libraries of further methods for the PCE"}} +
           lab_options() + network_options(),
       up},
      {{"lab", "down"}, "Stop the lab, and remove all of it but its logs", "gmplsctl lab down", {}, {}, down},
      {{"lab", "status"}, "Show the lab's processes", "gmplsctl lab status", {}, {}, status},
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
      capture_command(),
      bind_command(),
      unbind_command(),
      exec_command(),
      export_command(),
      image_command(),
      {{"certificate"},
       "Make a certificate for mutual TLS, and an authority if the directory has none",
       "gmplsctl certificate pce --hosts pce.example.net --directory tls\ngmplsctl certificate node Denver --directory "
       "tls",
       {{"ROLE", "pce, node, operator, or viewer, who can change nothing"},
        {"NAME", "The node's name, or the holder's", false}},
       {{"--directory", "DIR", "Where the authority and the files are kept", true},
        {"--hosts", "HOST,...", "The names and addresses at which the holder serves"}},
       certificate},
  };
}

}  // namespace gmpls::ctl
