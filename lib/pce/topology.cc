#include "lib/pce/topology.h"

#include <algorithm>

#include <fmt/core.h>

namespace gmpls::pce {
namespace {

struct End {
  NodeId node{};
  const LinkConfig* link = nullptr;
};

Link fibre(End from, End to) {
  return {
      .from = from.node,
      .to = to.node,
      .capacity = from.link->capacity,
      .metric = from.link->metric,
      .wavelengths = !from.link->wavelengths || (to.link->wavelengths && to.link->wavelengths < from.link->wavelengths)
                         ? to.link->wavelengths
                         : from.link->wavelengths,
      .max_labels = to.link->max_labels};
}

}  // namespace

Topology::Topology(std::vector<NodeConfig> nodes) {
  std::ranges::sort(nodes, {}, &NodeConfig::router_id);
  configs_.assign(std::make_move_iterator(nodes.begin()), std::make_move_iterator(nodes.end()));
  std::map<Interface, End> ends;
  std::vector<End> ordered;
  for (const NodeConfig& node : configs_) {
    const NodeId id = network_.add_node(
        {.name = node.name, .max_labels = node.max_labels, .converters = node.converters, .position = node.position});
    network_.rules = node.rules;
    network_.name = node.network.empty() ? network_.name : node.network;
    for (const LinkConfig& link : node.links) {
      ordered.push_back(ends[node.local_end(link)] = {id, &link});
    }
  }
  std::ranges::stable_sort(ordered, {}, [](End end) { return end.link->local_address; });
  for (const End near : ordered) {
    const Interface here = config(near.node).local_end(*near.link);
    const auto found = ends.find(config(near.node).remote_end(*near.link));
    if (found == ends.end() || arrivals_.contains(here)) {
      continue;
    }
    const End far = found->second;
    if (far.node != near.node && config(far.node).remote_end(*far.link) == here) {
      const LinkId id = network_.add_link_pair(fibre(near, far));
      network_.link(opposite(id)) = fibre(far, near);
      ports_.insert(ports_.end(), {near.link->id, far.link->id});
      arrivals_[found->first] = id;
      arrivals_[here] = opposite(id);
    }
  }
}

std::optional<LinkId> Topology::arriving_at(Interface interface) const {
  const auto found = arrivals_.find(interface);
  return found == arrivals_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Lsp> Topology::lsp_of(const LspSpec& spec) const {
  const auto from = network_.find_node(spec.ingress);
  if (!from || spec.route.empty()) {
    return std::nullopt;
  }
  Lsp lsp{spec.name, *from, {}, spec.bandwidth, {}, spec.sharing, spec.pinned};
  for (const RouteHop& hop : spec.route) {
    const auto link = arriving_at(hop.interface);
    if (!link) {
      return std::nullopt;
    }
    lsp.hops.push_back({*link, hop.depth});
  }
  for (const std::string& name : spec.egresses) {
    const auto egress = network_.find_node(name);
    if (!egress) {
      return std::nullopt;
    }
    lsp.to.push_back(*egress);
  }
  return lsp;
}

void Topology::describe(const Lsp& lsp, LspSpec& spec) const {
  spec.name = lsp.name;
  spec.ingress = network_.node(lsp.from).name;
  spec.egresses.clear();
  for (const NodeId egress : lsp.to) {
    spec.egresses.push_back(network_.node(egress).name);
  }
  if (const NodeConfig& egress = config(lsp.to.front()); !egress.has_address(spec.endpoint)) {
    spec.endpoint = egress.router_id;
  }
  spec.bandwidth = lsp.bandwidth;
  spec.route.clear();
  spec.route.reserve(lsp.hops.size());
  for (const Hop& hop : lsp.hops) {
    spec.route.push_back({arrival(hop.link), hop.depth});
  }
  spec.sharing = lsp.sharing;
  spec.pinned = lsp.pinned;
  // RSVP can signal neither a tree nor a route that loops.
  if (lsp.to.size() > 1 || has_loop(network_, lsp)) {
    spec.install = Install::push;
  }
}

std::vector<std::string> Topology::nodes_of(const LspSpec& spec) const {
  std::vector<std::string> names{spec.ingress};
  for (const RouteHop& hop : spec.route) {
    if (const auto link = arriving_at(hop.interface)) {
      names.push_back(network_.node(network_.link(*link).to).name);
    }
  }
  return names;
}

std::string Topology::explain(const Fault& fault) const {
  if (!fault.place) {
    return fault.cause;
  }
  if (const auto link = arriving_at(*fault.place)) {
    const Link& fibre = network_.link(*link);
    return fmt::format("at {}, on its link to {}: {}", network_.node(fibre.to).name, network_.node(fibre.from).name,
                       fault.cause);
  }
  const auto node =
      std::ranges::find_if(configs_, [&](const auto& it) { return it.has_address(fault.place->address); });
  return fmt::format("at {}: {}", node == configs_.end() ? to_string(*fault.place) : node->name, fault.cause);
}

std::optional<std::string> clash(const NodeConfig& node, const NodeConfig& other) {
  if (other.has_address(node.router_id)) {
    return fmt::format("its router id {} is an address of {}", to_string(node.router_id), other.name);
  }
  for (const LinkConfig& link : node.links) {
    if (!link.remote_id && other.has_address(link.local_address)) {
      return fmt::format("its address {} is also an address of {}", to_string(link.local_address), other.name);
    }
  }
  if (node.rules != other.rules) {
    return fmt::format("its rules (label space, php, stack limit) differ from those of {}", other.name);
  }
  return std::nullopt;
}

}  // namespace gmpls::pce
