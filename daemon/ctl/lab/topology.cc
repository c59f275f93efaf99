// lab add-node, remove-node, add-link and remove-link: nodes and links that come and go while the rest runs.
#include <fmt/core.h>

#include "daemon/ctl/client/client.h"
#include "daemon/ctl/lab/certificates.h"
#include "daemon/ctl/lab/commands.h"
#include "daemon/ctl/lab/config_text.h"
#include "daemon/ctl/lab/containers.h"
#include "daemon/ctl/lab/lifecycle.h"
#include "daemon/ctl/lab/namespaces.h"
#include "daemon/ctl/lab/wiring.h"
#include "daemon/files/files.h"
#include "lib/formats/text.h"

namespace gmpls::ctl {
namespace {

struct LockedLab {
  LockedLab() {
    // Check before locking, since taking the lock would make the directory where there is no lab.
    require_lab();
    lock = lock_lab();
    lab = require_lab();
  }

  Descriptor lock;
  Lab lab;
};

std::optional<std::uint32_t> count_in(const Arguments& arguments, std::string_view name, std::uint32_t most) {
  const auto count = arguments.integer(name, 0, most);
  return count ? std::optional(static_cast<std::uint32_t>(*count)) : std::nullopt;
}

bool is_alive(const LabNode& node) { return is_running(node.daemon) && is_running(node.optical_switch); }

/// Waits for the PCE, if it runs, to show the change.
void await_pce(const Lab& lab, const std::function<bool(const v1::Network&)>& shown, const std::string& what) {
  if (!is_running(lab.pce)) {
    return;
  }
  Client client(lab);
  await_lab([&] {
    return shown(client.ask<v1::Network>("GetNetwork", v1::GetNetworkRequest())) ? "" : "the PCE does not show " + what;
  });
}

/// What all the nodes of a lab have in common is taken from one of them.
std::string config_like(const std::string& model, const Node& node, Ipv4 router_id, const std::string& tls_stem) {
  YamlWriter out;
  out.field("name", node.name);
  out.field("router_id", to_string(router_id));
  write_node_keys(out, node);
  if (!tls_stem.empty()) {
    out.field("tls", tls_files("../../tls", tls_stem));
  }
  std::string text = out.text();
  for (const std::string_view key :
       {"network", "rules", "geographic", "first_channel", "listen", "store", "pce", "switch", "rsvp"}) {
    text += section_of(model, key);
  }
  return text + "links:\n";
}

Node node_of(const Arguments& arguments) {
  Node node{composed(arguments["NAME"]), count_in(arguments, "--max-labels", UINT32_MAX),
            count_in(arguments, "--converters", UINT32_MAX)};
  if (node.name.empty()) {
    throw InputError("a name may not be empty");
  }
  const auto lon = arguments.number("--lon", -1e9, 1e9);
  const auto lat = arguments.number("--lat", -1e9, 1e9);
  if (lon.has_value() != lat.has_value()) {
    throw InputError("--lon and --lat go together");
  }
  node.position = lon ? std::optional(Position{*lon, *lat}) : std::nullopt;
  return node;
}

Output add_node(const Arguments& arguments, Console& /*console*/) {
  const Node node = node_of(arguments);
  auto [lock, lab] = LockedLab();
  if (std::ranges::count(lab.nodes, node.name, &LabNode::name) > 0) {
    throw InputError(fmt::format("the lab already has a node named '{}'", node.name));
  }
  const Ipv4 router_id = Wiring(lab).router_id_for(node.name);
  const std::uint32_t number = router_id.value & 0xffffU;
  const std::string model = read_file(lab.file(lab.nodes.front(), "node.yaml"));
  const std::string tls_stem = section_of(model, "tls").empty() ? "" : fmt::format("node-{}", number);
  lab.nodes.push_back({node.name, "nodes/" + node_stem(number, node.name)});
  lab.removed_nodes.erase(node.name);
  try {
    LabNode& added = lab.nodes.back();
    std::filesystem::create_directories(lab.file(added, ""));
    write_private_file(lab.file(added, "node.yaml"), config_like(model, node, router_id, tls_stem));
    if (!tls_stem.empty()) {
      issue_certificate(lab.directory / "tls", tls_stem, {rpc::Identity::Role::node, node.name}, {}, {.renew = true});
    }
    if (lab.driver != "process") {
      lab.driver == "netns" ? make_namespaces(lab) : make_containers(lab);
      wire_node(added, router_id);
    }
    revive(lab, &added);
  } catch (...) {
    // The PCE may have heard of it.
    lab.removed_nodes[node.name] = router_id.value;
    discard_node(lab, lab.nodes.size() - 1);
    throw;
  }
  return said({{"added", node.name}, {"router_id", to_string(router_id)}},
              fmt::format("{} is running, as {}. `gmplsctl lab add-link` joins it to the others.", node.name,
                          to_string(router_id)));
}

Output remove_node(const Arguments& arguments, Console& /*console*/) {
  auto [lock, lab] = LockedLab();
  const std::size_t position = lab.position_of(arguments["NAME"]);
  const std::string name = lab.nodes[position].name;
  if (lab.nodes.size() == 1) {
    throw InputError("a lab keeps at least one node; `gmplsctl lab down` ends it");
  }
  Wiring wiring(lab);
  std::size_t links = 0;
  for (std::size_t other = 0; other < lab.nodes.size(); ++other) {
    links += other == position ? 0 : wiring.remove_links(position, other);
  }
  wiring.commit();
  lab.removed_nodes[name] = wiring.config(position).router_id.value;
  discard_node(lab, position);
  const auto is_gone = [&](const v1::Network& network) {
    return std::ranges::none_of(network.nodes(),
                                [&](const v1::Node& it) { return it.name() == name && it.available(); });
  };
  await_pce(lab, is_gone, "that " + name + " has gone");
  return said({{"removed", name}, {"links", links}},
              fmt::format("Removed {0} and its links. The PCE remembers it until `gmplsctl forget {0}`.", name));
}

std::pair<std::size_t, std::size_t> ends_of(const Lab& lab, const Arguments& arguments) {
  const std::pair ends(lab.position_of(arguments["A"]), lab.position_of(arguments["B"]));
  if (ends.first == ends.second) {
    throw InputError("a link joins two different nodes");
  }
  return ends;
}

Output add_link(const Arguments& arguments, Console& /*console*/) {
  const LinkConfig limits{.capacity = arguments.rate("--capacity"),
                          .metric = arguments.number("--metric", 0, 1e15).value_or(1),
                          .wavelengths = count_in(arguments, "--wavelengths", max_channels),
                          .length = arguments.number("--length", 0, 1e6),
                          .delay = arguments.number("--delay", 0, 1e6)};
  auto [lock, lab] = LockedLab();
  const auto [one, other] = ends_of(lab, arguments);
  Wiring wiring(lab);
  const LinkConfig link = wiring.add_link(one, other, limits);
  wiring.commit();
  const std::string from = lab.nodes[one].name;
  if (is_alive(lab.nodes[one]) && is_alive(lab.nodes[other])) {
    const auto is_lit = [&](const v1::Network& network) {
      return std::ranges::any_of(network.links(), [&](const v1::Link& it) {
        return it.from() == from && it.from_port() == raw(link.id) && !it.gone() && it.state() == v1::LINK_STATE_UP;
      });
    };
    await_pce(lab, is_lit, "the new link as up");
  }
  return said({{"from", from},
               {"to", link.neighbour},
               {"local", to_string(link.local_address)},
               {"remote", to_string(link.remote_address)}},
              fmt::format("Added a link between {} and {}.", from, link.neighbour));
}

Output remove_link(const Arguments& arguments, Console& /*console*/) {
  auto [lock, lab] = LockedLab();
  const auto [one, other] = ends_of(lab, arguments);
  const std::string from = lab.nodes[one].name;
  const std::string to = lab.nodes[other].name;
  Wiring wiring(lab);
  const std::size_t links = wiring.remove_links(one, other);
  if (links == 0) {
    throw InputError(fmt::format("there is no link between {} and {}", from, to));
  }
  wiring.commit();
  if (is_alive(lab.nodes[one]) || is_alive(lab.nodes[other])) {
    const auto is_gone = [&](const v1::Network& network) {
      return std::ranges::none_of(network.links(),
                                  [&](const v1::Link& it) { return it.from() == from && it.to() == to && !it.gone(); });
    };
    await_pce(lab, is_gone, "that the link has gone");
  }
  return said({{"from", from}, {"to", to}, {"links", links}},
              fmt::format("Removed every link between {} and {}.", from, to));
}

}  // namespace

std::vector<Command> topology_commands() {
  const std::vector<Positional> ends{{"A", "One end"}, {"B", "The other"}};
  return {
      {{"lab", "add-node"},
       "Start another node in the running lab, with no links",
       "gmplsctl lab add-node Boise --max-labels 32",
       {{"NAME", "The new node"}},
       {{"--max-labels", "N", "The size of its correlator bank (default: no limit)"},
        {"--converters", "N", "Its wavelength converters (default: no limit)"},
        {"--lon", "DEGREES", "Its longitude"},
        {"--lat", "DEGREES", "Its latitude"}},
       add_node},
      {{"lab", "remove-node"},
       "Take a node and its links out of the running lab",
       "gmplsctl lab remove-node Boise",
       {{"NAME", "A node"}},
       {},
       remove_node},
      {{"lab", "add-link"},
       "Join two nodes of the running lab",
       "gmplsctl lab add-link Boise Denver --capacity 10G",
       ends,
       {{"--capacity", "RATE", "Of each of its two fibres (default: no limit)"},
        {"--metric", "X", "Its cost (default 1)"},
        {"--wavelengths", "N", "The channels on each fibre (default 128)"},
        {"--length", "KM", "Its length (default: from the positions of its ends)"},
        {"--delay", "MS", "Its delay (default: from its length)"}},
       add_link},
      {{"lab", "remove-link"},
       "Take every link between two nodes out of the running lab",
       "gmplsctl lab remove-link Boise Denver",
       ends,
       {},
       remove_link},
  };
}

}  // namespace gmpls::ctl
