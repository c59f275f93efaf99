#include "daemon/ctl/lab/wiring.h"

#include <sstream>

#include <fmt/core.h>

#include "daemon/ctl/lab/certificates.h"
#include "daemon/ctl/lab/config_text.h"
#include "daemon/ctl/lab/namespaces.h"
#include "daemon/ctl/lab/processes.h"
#include "daemon/files/files.h"
#include "lib/network/input_error.h"

namespace gmpls::ctl {
namespace {

constexpr std::string_view item_start = "  - ";
constexpr std::string_view reaches_start = ", reaches: [";

/// Empty unless each link has a line to itself.
std::vector<std::string> link_lines(const std::string& config) {
  std::vector<std::string> lines;
  std::istringstream section(section_of(config, "links"));
  for (std::string line; std::getline(section, line);) {
    if (line.starts_with(item_start) && line.ends_with('}')) {
      lines.push_back(line);
    }
  }
  return lines;
}

/// Keeps the prefixes that are not the lab's router ids, which a user has added.
void set_reaches(std::string& line, const LinkConfig& link, Ipv4 base, const std::vector<Ipv4>& routers) {
  const std::size_t start = line.rfind(reaches_start);
  if (start == std::string::npos) {
    return;
  }
  YamlInline prefixes = YamlInline::list();
  for (const Ipv4 router : routers) {
    prefixes.add(to_string(router));
  }
  for (const Prefix prefix : link.reaches) {
    if (prefix.length < 32 || !prefix.address.in_prefix(base, 16)) {
      prefixes.add(fmt::format("{}/{}", to_string(prefix.address), prefix.length));
    }
  }
  const std::size_t bracket = start + reaches_start.size() - 1;
  line.replace(bracket, line.find(']', bracket) + 1 - bracket, prefixes.text());
}

}  // namespace

Wiring::Wiring(Lab& lab) : lab_(lab), removed_ends_(lab.removed_ends) {
  for (const LabNode& node : lab.nodes) {
    const std::string path = lab.file(node, "node.yaml");
    Member& member = nodes_.emplace_back(Member{read_node_file(path).node, read_file(path)});
    member.lines = link_lines(member.text);
    if (member.lines.size() != member.config.links.size()) {
      throw std::runtime_error(path + " no longer has each link on one line, so the lab cannot change it");
    }
  }
}

Ipv4 Wiring::router_id_for(const std::string& name) const {
  if (const auto known = lab_.removed_nodes.find(name); known != lab_.removed_nodes.end()) {
    return {known->second};
  }
  std::uint32_t highest = 0;
  for (const Member& node : nodes_) {
    highest = std::max(highest, node.config.router_id.value);
  }
  for (const auto& [removed, router_id] : lab_.removed_nodes) {
    highest = std::max(highest, router_id);
  }
  if (highest - base().value >= max_lab_nodes) {
    throw InputError(fmt::format("a lab has at most {} nodes, with those that were removed", max_lab_nodes));
  }
  return {highest + 1};
}

Ipv4 Wiring::unused_address() const {
  std::uint32_t highest = base().value + first_link_offset - 1;
  for (const Member& node : nodes_) {
    for (const LinkConfig& link : node.config.links) {
      highest = link.local_address.in_prefix(base(), 16) ? std::max(highest, link.local_address.value) : highest;
    }
  }
  for (const RemovedEnd& end : removed_ends_) {
    highest = std::max(highest, end.address);
  }
  const Ipv4 next{(highest | 1U) + 1};
  if (!next.in_prefix(base(), 16)) {
    throw InputError("the lab has no addresses left for another link");
  }
  return next;
}

/// Its address is left empty unless the link has been in the lab before.
LinkConfig Wiring::new_end(std::size_t node, std::size_t neighbour, LinkConfig link) const {
  link.neighbour = config(neighbour).name;
  link.remote_router_id = config(neighbour).router_id;
  std::uint32_t highest = 0;
  for (const LinkConfig& other : config(node).links) {
    highest = std::max(highest, raw(other.id));
  }
  for (const RemovedEnd& end : removed_ends_) {
    if (end.node == config(node).name && end.neighbour == link.neighbour && end.reusable) {
      link.id = PortId{end.port};
      link.local_address = {end.address};
      return link;
    }
    highest = end.node == config(node).name ? std::max(highest, end.port) : highest;
  }
  link.id = PortId{highest + 1};
  return link;
}

LinkConfig Wiring::add_link(std::size_t one, std::size_t other, const LinkConfig& link) {
  LinkConfig near = new_end(one, other, link);
  LinkConfig far = new_end(other, one, link);
  if (near.local_address == Ipv4{}) {
    near.local_address = unused_address();
  }
  far.local_address = {near.local_address.value ^ 1U};
  std::erase_if(removed_ends_,
                [&](const RemovedEnd& end) { return (end.address | 1U) == (far.local_address.value | 1U); });
  if (lab_.integrity) {
    near.keys = far.keys = {{.id = 1, .secret = random_secret()}};
  }
  const auto attach = [&](Member& node, LinkConfig& end, const LinkConfig& opposite_end) {
    end.remote_address = opposite_end.local_address;
    end.remote_id = lab_.unnumbered ? std::optional(opposite_end.id) : std::nullopt;
    node.config.links.push_back(end);
    node.lines.push_back(std::string(item_start) + link_item(end).add("reaches", YamlInline::list()).text());
    node.rewired = true;
  };
  attach(nodes_[one], near, far);
  attach(nodes_[other], far, near);
  if (lab_.driver != "process") {
    wire_link(lab_.nodes[one], near, lab_.nodes[other], far);
    new_devices_.emplace_back(one, near.id);
  }
  return near;
}

std::size_t Wiring::remove_links(std::size_t one, std::size_t other) {
  const auto is_limited = [&](std::size_t node, std::size_t neighbour) {
    return std::ranges::any_of(config(node).links, [&](const LinkConfig& link) {
      return link.neighbour == config(neighbour).name && link.max_labels;
    });
  };
  const bool reusable = !is_limited(one, other) && !is_limited(other, one);
  std::size_t ends = 0;
  for (const auto& [position, neighbour] : {std::pair(one, other), std::pair(other, one)}) {
    Member& node = nodes_[position];
    for (std::ptrdiff_t index = 0; index < std::ssize(node.lines);) {
      const LinkConfig link = node.config.links[index];
      if (link.neighbour != config(neighbour).name) {
        ++index;
        continue;
      }
      removed_ends_.push_back({node.config.name, link.neighbour, raw(link.id), link.local_address.value, reusable});
      if (lab_.driver != "process") {
        old_devices_.emplace_back(position, link.id);
      }
      node.config.links.erase(node.config.links.begin() + index);
      node.lines.erase(node.lines.begin() + index);
      node.rewired = true;
      ++ends;
    }
  }
  return (ends + 1) / 2;
}

void Wiring::update_reaches() {
  Network network;
  for (const Member& node : nodes_) {
    network.add_node({node.config.name});
  }
  // Fibres are made in the order of their addresses, as they were when the lab came up.
  std::map<Ipv4, Link> pairs;
  for (const NodeId node : network.node_ids()) {
    for (const LinkConfig& link : config(raw(node)).links) {
      if (const auto far = network.find_node(link.neighbour); far && link.local_address < link.remote_address) {
        pairs[link.local_address] = {node, *far};
      }
    }
  }
  std::map<Ipv4, LinkId> leaving_from;
  for (const auto& [address, pair] : pairs) {
    leaving_from[address] = network.add_link_pair(pair);
    leaving_from[{address.value ^ 1U}] = opposite(leaving_from[address]);
  }
  for (const NodeId id : network.node_ids()) {
    auto beyond = nodes_beyond(network, id);
    Member& node = nodes_[raw(id)];
    for (std::size_t index = 0; index < node.lines.size(); ++index) {
      const LinkConfig& link = node.config.links[index];
      if (const auto fibre = leaving_from.find(link.local_address); fibre != leaving_from.end()) {
        std::vector<Ipv4> routers;
        for (const NodeId far : beyond[fibre->second]) {
          routers.push_back(config(raw(far)).router_id);
        }
        set_reaches(node.lines[index], link, base(), routers);
      }
    }
  }
}

std::string Wiring::install(std::size_t node, const std::string& text) const {
  const LabNode& processes = lab_.nodes[node];
  write_file(lab_.file(processes, "node.yaml"), text);
  // One that is not running reads the file when it starts. A switch has no use for `reaches`.
  std::string complaint = nodes_[node].rewired && is_running(processes.optical_switch)
                              ? reload_part(lab_, processes, NodePart::optical_switch)
                              : "";
  return complaint.empty() && is_running(processes.daemon) ? reload_part(lab_, processes, NodePart::daemon) : complaint;
}

void Wiring::commit() {
  update_reaches();
  std::vector<std::size_t> touched;
  for (std::size_t node = 0; node < nodes_.size(); ++node) {
    std::string section = "links:\n";
    for (const std::string& line : nodes_[node].lines) {
      section += line + "\n";
    }
    const std::string text = with_section(nodes_[node].text, "links", section);
    if (text == nodes_[node].text) {
      continue;
    }
    touched.push_back(node);
    if (const std::string complaint = install(node, text); !complaint.empty()) {
      for (const std::size_t changed : touched) {
        install(changed, nodes_[changed].text);
      }
      for (const auto& [end, port] : new_devices_) {
        unwire_link(lab_.nodes[end], port);
      }
      throw std::runtime_error(fmt::format("{} did not take the change: {}", config(node).name, complaint));
    }
  }
  lab_.removed_ends = removed_ends_;
  save(lab_);
  for (const auto& [end, port] : old_devices_) {
    unwire_link(lab_.nodes[end], port);
  }
}

}  // namespace gmpls::ctl
