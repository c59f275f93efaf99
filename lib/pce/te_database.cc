#include "lib/pce/te_database.h"

#include <algorithm>

#include <fmt/core.h>

namespace gmpls::pce {

namespace {

Rules label_rules(const Rules& rules) { return {rules.label_space, rules.php, rules.max_stack}; }

}  // namespace

Rules TeDatabase::reported_rules() const {
  const NodeConfig* first = nullptr;
  for (const NodeConfig& node : configs_) {
    if (node.rules != label_rules(node.rules) && counts_labels_alike(node.rules, network_.rules) &&
        (first == nullptr || node.router_id < first->router_id)) {
      first = &node;
    }
  }
  return first != nullptr ? first->rules : label_rules(network_.rules);
}

NodeId TeDatabase::set_node(NodeConfig node) {
  Node described{
      .name = node.name, .max_labels = node.max_labels, .converters = node.converters, .position = node.position};
  const auto known = network_.find_node(node.name);
  const NodeId id = known ? *known : network_.add_node(described);
  network_.node(id) = std::move(described);
  network_.name = node.network.empty() ? network_.name : node.network;
  configs_.resize(network_.node_count());
  for (const LinkConfig& link : configs_[id].links) {
    if (const auto end = ends_.find(configs_[id].local_end(link)); end != ends_.end() && end->second.node == id) {
      ends_.erase(end);
    }
  }
  configs_[id] = std::move(node);
  network_.geographic = std::ranges::all_of(configs_, &NodeConfig::geographic);
  for (std::size_t position = 0; position < configs_[id].links.size(); ++position) {
    ends_[configs_[id].local_end(configs_[id].links[position])] = {id, position};
  }
  return id;
}

void TeDatabase::set_fibre(LinkId link, End from, End to) {
  const LinkConfig& near = link_at(from);
  const LinkConfig& far = link_at(to);
  const bool far_has_fewer = !near.wavelengths || (far.wavelengths && far.wavelengths < near.wavelengths);
  network_.link(link) = {.from = from.node,
                         .to = to.node,
                         .wavelengths = far_has_fewer ? far.wavelengths : near.wavelengths,
                         .max_labels = far.max_labels,
                         .length = near.length ? near.length : far.length,
                         .delay = near.delay ? near.delay : far.delay,
                         .srlgs = near.srlgs.empty() ? far.srlgs : near.srlgs};
  fibres_[link] = {near, config(from.node).remote_end(near), true};
  arrivals_[fibres_[link].arrival] = link;
  apply_advertised(link);
}

void TeDatabase::apply_advertised(LinkId link) {
  Link& fibre = network_.link(link);
  const LinkConfig& own = port(link);
  fibre.capacity = own.capacity;
  fibre.metric = own.metric;
  const auto found = advertised_.find(arrival(link));
  if (found == advertised_.end()) {
    return;
  }
  const Advertised& advertised = found->second;
  fibre.metric = advertised.metric;
  if (advertised.reservable) {
    const Rate most = std::min(own.capacity.value_or(max_rate), *advertised.reservable);
    fibre.capacity = std::max(Rate{}, most - advertised.foreign);
  }
  if (advertised.delay && !own.delay) {
    fibre.delay = advertised.delay;
  }
}

bool TeDatabase::set_advertised(Interface arrival, const std::optional<Advertised>& advertised) {
  advertised_.erase(arrival);
  if (advertised) {
    advertised_[arrival] = *advertised;
  }
  const auto link = arriving_at(arrival);
  if (!link) {
    return false;
  }
  const Link before = network_.link(*link);
  apply_advertised(*link);
  return network_.link(*link) != before;
}

void TeDatabase::join(End near) {
  const NodeConfig& node = config(near.node);
  const auto found = ends_.find(node.remote_end(link_at(near)));
  if (found == ends_.end()) {
    return;
  }
  const End far = found->second;
  if (far.node == near.node || config(far.node).remote_end(link_at(far)) != node.local_end(link_at(near))) {
    return;
  }
  auto link = arriving_at(found->first);
  if (!link || network_.link(*link).from != near.node || network_.link(*link).to != far.node) {
    link = network_.add_link_pair({near.node, far.node});
    fibres_.resize(network_.link_count());
  }
  set_fibre(*link, near, far);
  set_fibre(opposite(*link), far, near);
}

NodeId TeDatabase::update(NodeConfig node) {
  const std::pair size_before(network_.node_count(), network_.link_count());
  const NodeId id = set_node(std::move(node));
  forgotten_.erase(id);
  for (const LinkId link : network_.out_links(id)) {
    fibres_[link].exists = fibres_[opposite(link)].exists = false;
  }
  for (std::size_t position = 0; position < config(id).links.size(); ++position) {
    join({id, position});
  }
  std::erase_if(gone_, [&](LinkId link) { return network_.link(link).from == id || network_.link(link).to == id; });
  for (const LinkId link : network_.out_links(id)) {
    if (!exists(link)) {
      gone_.insert(gone_.end(), {link, opposite(link)});
    }
  }
  tidy_ = tidy_ && gone_.empty() && size_before == std::pair(network_.node_count(), network_.link_count());
  return id;
}

void TeDatabase::forget(NodeId node) {
  forgotten_.insert(node);
  tidy_ = false;
}

TeDatabase TeDatabase::tidied() const {
  std::vector<NodeConfig> nodes;
  for (const NodeId node : network_.node_ids()) {
    if (!is_forgotten(node)) {
      nodes.push_back(config(node));
    }
  }
  std::ranges::sort(nodes, {}, &NodeConfig::router_id);
  TeDatabase tidy;
  tidy.numbering_ = numbering_ + 1;
  tidy.advertised_ = advertised_;
  tidy.set_rules(network_.rules);
  std::vector<End> ends;
  for (NodeConfig& node : nodes) {
    const NodeId id = tidy.set_node(std::move(node));
    for (std::size_t position = 0; position < tidy.config(id).links.size(); ++position) {
      ends.push_back({id, position});
    }
  }
  std::ranges::stable_sort(ends, {}, [&](End end) { return tidy.link_at(end).local_address; });
  for (const End end : ends) {
    tidy.join(end);
  }
  return tidy;
}

std::optional<LinkId> TeDatabase::arriving_at(Interface interface) const {
  const auto found = arrivals_.find(interface);
  return found == arrivals_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Lsp> TeDatabase::lsp_of(const LspSpec& spec) const {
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
  mark_protection(spec.options.protection, lsp);
  return lsp;
}

void TeDatabase::mark_protection(const Protection& protection, Lsp& lsp) const {
  lsp.protect = protection.kind == Protect::local ? Protect::local : Protect::none;
  lsp.disjoint = Disjoint::link;
  lsp.standby.clear();
  lsp.bypass_of = protection.is_bypass() ? arriving_at(protection.bypassed) : std::nullopt;
}

void TeDatabase::describe(const Lsp& lsp, LspSpec& spec) const {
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

std::vector<NodeId> TeDatabase::nodes_of(const LspSpec& spec) const {
  std::vector<NodeId> nodes;
  nodes.reserve(spec.route.size() + 1);
  if (const auto ingress = network_.find_node(spec.ingress)) {
    nodes.push_back(*ingress);
  }
  for (const RouteHop& hop : spec.route) {
    const auto link = arriving_at(hop.interface);
    const auto end = link ? ends_.end() : ends_.find(hop.interface);
    if (!link && end == ends_.end()) {
      continue;
    }
    const NodeId node = link ? network_.link(*link).to : end->second.node;
    if (std::ranges::find(nodes, node) == nodes.end()) {
      nodes.push_back(node);
    }
  }
  return nodes;
}

control::Failure TeDatabase::explain(const Fault& fault) const {
  control::Failure failure{control::Cause::refused, "", fault.cause};
  if (!fault.place) {
    return failure;
  }
  if (const auto link = arriving_at(*fault.place)) {
    const Link& fibre = network_.link(*link);
    failure.subject =
        fmt::format("{}, on its link to {}", network_.node(fibre.to).name, network_.node(fibre.from).name);
    return failure;
  }
  const auto node =
      std::ranges::find_if(configs_, [&](const auto& it) { return it.has_address(fault.place->address); });
  failure.subject = node == configs_.end() ? to_string(*fault.place) : node->name;
  return failure;
}

bool counts_labels_alike(const Rules& one, const Rules& other) { return label_rules(one) == label_rules(other); }

std::optional<std::string> clash(const NodeConfig& node, const NodeConfig& other) {
  if (other.has_address(node.router_id)) {
    return fmt::format("its router id {} is an address of {}", to_string(node.router_id), other.name);
  }
  for (const LinkConfig& link : node.links) {
    if (!link.remote_id && other.has_address(link.local_address)) {
      return fmt::format("its address {} is also an address of {}", to_string(link.local_address), other.name);
    }
  }
  if (node.plane != other.plane) {
    return fmt::format(
        "it forwards with {} and {} with {}, and the two cannot be mixed: a simulated switch sends its packets in UDP",
        abilities_of(node.plane).description, other.name, abilities_of(other.plane).description);
  }

  if (!counts_labels_alike(node.rules, other.rules)) {
    return fmt::format("its rules (label space, php, stack limit) differ from those of {}", other.name);
  }
  return std::nullopt;
}

}  // namespace gmpls::pce
