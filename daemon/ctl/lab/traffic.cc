// lab bind, unbind and exec: real traffic through a lab.
#include <fmt/format.h>

#include "daemon/config/config.h"
#include "daemon/ctl/client/client.h"
#include "daemon/ctl/lab/commands.h"
#include "daemon/ctl/lab/config_text.h"
#include "daemon/ctl/lab/lifecycle.h"
#include "daemon/ctl/lab/processes.h"
#include "daemon/files/files.h"
#include "gmpls/v1/control.pb.h"
#include "lib/formats/text.h"
#include "lib/formats/yaml_writer.h"

namespace gmpls::ctl {
namespace {

using Bindings = std::vector<TrafficConfig::Binding>;

Lab lab_with_namespaces() {
  Lab lab = require_lab();
  if (lab.driver == "process") {
    throw InputError("this needs a namespace for each node: bring the lab up with --driver netns or container");
  }
  return lab;
}

std::string with_traffic(const std::string& config, const TrafficConfig& traffic) {
  YamlWriter out;
  out.open("traffic");
  out.field("device", traffic.device);
  out.field("mtu", traffic.mtu);
  if (traffic.address) {
    out.field("address", to_string(*traffic.address));
  }
  YamlInline bindings = YamlInline::list();
  for (const auto& [prefix, lsp] : traffic.bindings) {
    bindings.add(YamlInline::map().add("prefix", to_string(prefix)).add("lsp", lsp));
  }
  out.field("bindings", bindings);
  out.close();
  return with_section(config, "traffic", out.text());
}

/// Gives the node an address for traffic if it has none, and returns that.
Ipv4 change_bindings(const Lab& lab, std::size_t position, const std::function<void(Bindings&)>& change) {
  const LabNode& node = lab.nodes[position];
  const std::string path = lab.file(node, "node.yaml");
  const NodeFile file = read_node_file(path);
  TrafficConfig traffic = file.traffic.value_or(TrafficConfig());
  traffic.address = traffic.address.value_or(Layout::traffic_address(file.node.router_id));
  change(traffic.bindings);
  if (file.node.plane == Plane::kernel) {
    run_tool({"ip", "address", "replace", to_string(*traffic.address) + "/32", "dev", "lo"}, "", &node);
  }
  const std::string old = read_file(path);
  write_file(path, with_traffic(old, traffic));
  if (const std::string complaint = reload_part(lab, node, NodePart::optical_switch); !complaint.empty()) {
    write_file(path, old);
    throw std::runtime_error(fmt::format("the switch of {} did not take the change: {}", node.name, complaint));
  }
  return *traffic.address;
}

Output bind_lsp(const Arguments& arguments, Console& /*console*/) {
  const Lab lab = lab_with_namespaces();
  const Descriptor lock = lock_lab();
  std::vector<BoundPrefix> prefixes;
  for (const std::string& text : arguments.list("--prefix")) {
    prefixes.push_back(parse_bound_prefix(text));
  }
  v1::GetLspRequest request;
  request.set_name(composed(arguments["LSP"]));
  const auto lsp = Client(lab).ask<v1::Lsp>("GetLsp", request);
  for (const std::string& egress : lsp.to()) {
    const Ipv4 address = change_bindings(lab, lab.position_of(egress), [](Bindings&) {});
    prefixes.insert(prefixes.end(), arguments.has("--prefix") ? 0 : 1, BoundPrefix::host(address));
  }
  std::vector<std::string> texts;
  const Ipv4 source = change_bindings(lab, lab.position_of(lsp.from()), [&](Bindings& bindings) {
    for (const BoundPrefix& prefix : prefixes) {
      std::erase_if(bindings, [&](const auto& old) { return old.prefix == prefix; });
      bindings.push_back({prefix, lsp.name()});
      texts.push_back(to_string(prefix));
    }
  });
  return said({{"lsp", lsp.name()}, {"from", lsp.from()}, {"source", to_string(source)}, {"prefixes", texts}},
              fmt::format("At {} ({}), packets for {} now take {}.", lsp.from(), to_string(source),
                          fmt::join(texts, ", "), lsp.name()));
}

Output unbind_lsp(const Arguments& arguments, Console& /*console*/) {
  const Lab lab = lab_with_namespaces();
  const Descriptor lock = lock_lab();
  const std::string name = composed(arguments["LSP"]);
  const auto is_its = [&](const TrafficConfig::Binding& binding) { return binding.lsp == name; };
  std::size_t removed = 0;
  for (std::size_t position = 0; position < lab.nodes.size(); ++position) {
    const auto traffic = read_node_file(lab.file(lab.nodes[position], "node.yaml")).traffic;
    if (traffic && std::ranges::any_of(traffic->bindings, is_its)) {
      change_bindings(lab, position, [&](Bindings& bindings) { removed += std::erase_if(bindings, is_its); });
    }
  }
  return said({{"lsp", name}, {"removed", removed}}, "No prefix is bound to " + name + " now.");
}

Output exec_in_node(const Arguments& arguments, Console& console) {
  const Lab lab = lab_with_namespaces();
  const int status = run_attached({"sh", "-c", arguments["COMMAND"]}, {0, console.json() ? 2 : 1, 2},
                                  &lab.node_named(arguments["NODE"]));
  return {{{"status", status}}, {}, status == 0 ? "" : fmt::format("the command ended with status {}", status)};
}

}  // namespace

Command bind_command() {
  return {{"lab", "bind"},
          "Send real IP packets along an LSP",
          "gmplsctl lab bind video\ngmplsctl lab bind video --prefix 10.1.0.0/16",
          {{"LSP", "Replies need another, the other way"}},
          {{"--prefix", "PREFIX,...", "The destinations that take it (default: the address of the egress's device)"}},
          bind_lsp};
}

Command unbind_command() {
  return {{"lab", "unbind"}, "Take an LSP's prefixes off it", "gmplsctl lab unbind video", {{"LSP", "Its name"}}, {},
          unbind_lsp};
}

Command exec_command() {
  return {{"lab", "exec"},
          "Run a shell command of the host's in a node's network namespace",
          "gmplsctl lab exec Seattle 'ping -c 3 198.19.0.20'",
          {{"NODE", "Its name"}, {"COMMAND", "In quotes. With --json, what it prints goes to standard error"}},
          {},
          exec_in_node};
}

}  // namespace gmpls::ctl
