#include "daemon/ctl/lab/commands.h"

#include <fmt/core.h>

#include "daemon/config/config.h"
#include "daemon/ctl/client/client.h"
#include "daemon/ctl/inputs.h"
#include "daemon/ctl/lab/certificates.h"
#include "daemon/ctl/lab/containers.h"
#include "daemon/ctl/lab/lifecycle.h"
#include "daemon/ctl/lab/processes.h"
#include "lib/formats/text.h"
#include "lib/labels/wavelength.h"

namespace gmpls::ctl {
namespace {

Json pid_or_null(ProcessId process) { return is_running(process) ? Json(process.pid) : Json(); }

Output up(const Arguments& arguments, Console& console) {
  LabSettings settings = lab_settings(arguments);
  const bool in_kernel = settings.plane == Plane::kernel;
  const std::string driver =
      arguments.choice("--driver", {"process", "netns", "container"}).value_or(in_kernel ? "netns" : "process");
  if (in_kernel && driver != "netns") {
    throw InputError(
        "--forwarding linux needs --driver netns, in which each node has kernel tables that it may set up");
  }
  const std::string transport =
      arguments.choice("--transport", {"ip", "udp"}).value_or(driver == "process" ? "udp" : "ip");
  if (driver == "process" && transport == "ip") {
    throw InputError("--transport ip needs a namespace for each node: add --driver netns");
  }
  if (driver != "process" && arguments.has("--tls")) {
    throw InputError("--tls needs the process driver, since nothing joins a namespace to the PCE but its Unix socket");
  }
  settings.udp = transport == "udp";
  settings.tls = arguments.has("--tls");
  settings.plugins = arguments.list("--plugin");
  const std::string engine = driver == "container" ? choose_engine(arguments) : "";
  const NetworkFile file = load_network(arguments, console);
  for (const LinkId link : file.network.link_ids()) {
    if (file.network.link(link).wavelengths > max_channels) {
      console.warn(fmt::format("a fibre has at most {} wavelengths in a lab; {} and any like it get that many",
                               max_channels, file.network.describe(link)));
      break;
    }
  }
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

}  // namespace

Output said(Json data, std::string sentence) {
  return {std::move(data), {line([sentence = std::move(sentence)](const Json&) { return printable(sentence); })}};
}

Options lab_options() {
  return {
      {"--forwarding", "NAME", "simulated (the default): optical switches\nlinux: the kernel's MPLS tables"},
      {"--unnumbered", "", "Name links by router id and link id, not by address"},
      {"--integrity", "", "Sign RSVP with a fresh key for each link"},
      {"--refresh", "SECONDS", "RSVP's refresh period (default 30)"},
      {"--recovery-time", "SECONDS", "How long a restarted daemon waits for its entries to be claimed (default 15)"},
      {"--keepalive", "SECONDS",
       "Between a switch's keepalives. A silent neighbour is found after eight (default 0.25)"},
      {"--method", "METHOD", "The PCE's default method"},
      {"--revert-after", "SECONDS|never", "How long a mended route must hold before LSPs return to it (default 10)"},
      {"--http", "[HOST:]PORT", "Where the live page is served (default: on loopback, at port 7401)"}};
}

LabSettings lab_settings(const Arguments& arguments) {
  arguments.parse("--http", parse_http_address);
  if (const auto hold = arguments.text("--revert-after"); hold != "never" && hold != "off") {
    arguments.number("--revert-after", 0, 86'400);
  }
  return {.unnumbered = arguments.has("--unnumbered"),
          .secret = arguments.has("--integrity") ? random_secret() : "",
          .refresh = arguments.number("--refresh", 0.01, 86'400),
          .recovery_time = arguments.number("--recovery-time", 0.01, 86'400),
          .keepalive = arguments.number("--keepalive", 0.002, 60),
          .method = arguments.text("--method").value_or(""),
          .revert_after = arguments.text("--revert-after").value_or(""),
          .http = arguments.text("--http").value_or(""),
          .plane = parse_plane(arguments.choice("--forwarding", {"simulated", "linux"}).value_or("simulated"))};
}

std::vector<Command> lab_commands() {
  std::vector<Command> commands{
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
  };
  std::ranges::move(fault_commands(), std::back_inserter(commands));
  std::ranges::move(topology_commands(), std::back_inserter(commands));
  commands.insert(commands.end(),
                  {capture_command(), bind_command(), unbind_command(), exec_command(), export_command(),
                   image_command(), certificate_command(), revoke_command(), backup_command()});
  return commands;
}

}  // namespace gmpls::ctl
