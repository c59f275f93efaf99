#include "lib/formats/builder.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <unordered_set>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/limits.h"
#include "lib/formats/reserve.h"
#include "lib/formats/text.h"

namespace gmpls {

static_assert(limits::demands == max_demands, "what a generator makes must fit in a file");

void check_name(std::string_view name) {
  if (name.size() > limits::name_bytes) {
    throw InputError(fmt::format("a name is over the limit of {} bytes", limits::name_bytes));
  }
  if (name.find('\0') != std::string_view::npos || valid_utf8_size(name) != name.size()) {
    throw InputError(fmt::format("the name '{}' is not text", printable(name)));
  }
}

double checked_metric(double metric) {
  constexpr double largest = 1e15;
  if (std::isnan(metric) || metric <= 0 || metric > largest) {
    throw InputError(fmt::format("a link's metric must be above 0 and at most 1e15, not {}", metric));
  }
  return metric;
}

std::optional<NodeId> DemandBuilder::find_node(std::string_view name) {
  if (const auto id = network_.find_node(name)) {
    return id;
  }
  if (composed_names_.empty()) {
    for (const NodeId id : network_.node_ids()) {
      composed_names_.emplace(composed(network_.node(id).name), id);
    }
  }
  const auto found = name.size() > limits::name_bytes ? composed_names_.end() : composed_names_.find(composed(name));
  return found == composed_names_.end() ? std::nullopt : std::optional(found->second);
}

NodeId DemandBuilder::node(std::string_view name) {
  const auto id = find_node(name);
  return id ? *id : network_.node_named(name);
}

std::vector<NodeId> DemandBuilder::nodes(std::string_view names, char separator) {
  if (const auto whole = network_.find_node(names)) {
    return {*whole};
  }
  std::vector<NodeId> found;
  for (std::size_t start = 0; start <= names.size();) {
    const auto name_to = [&](std::size_t end) { return trim(names.substr(start, end - start)); };
    const auto next = [&](std::size_t from) { return std::min(names.find(separator, from), names.size()); };
    std::size_t end = next(start);
    auto id = find_node(name_to(end));
    while (!id && end < names.size() && end - start < limits::name_bytes) {
      end = next(end + 1);
      id = find_node(name_to(end));
    }
    found.push_back(id ? *id : node(name_to(next(start))));
    start = end + 1;
  }
  return found;
}

void DemandBuilder::reserve(std::size_t count) {
  reserve_large(demands_, std::min(count, limits::demands));
  reserve_large(named_, demands_.capacity());
}

void DemandBuilder::add(std::size_t line, Demand demand) {
  source_.check_limit(line, demands_.size() + 1, limits::demands, "demands");
  source_.at(line, [&] {
    check_name(demand.name);
    check_demand(network_, demand);
  });
  if (!demand.name.empty()) {
    named_.push_back({std::hash<std::string>{}(demand.name), static_cast<std::uint32_t>(demands_.size()),
                      static_cast<std::uint32_t>(line)});
  }
  demands_.push_back(std::move(demand));
}

void DemandBuilder::add_traffic(std::size_t line, NodeId from, NodeId to, Rate bandwidth, std::string_view name) {
  if (from != to) {
    add(line, {.name = std::string(name), .from = from, .to = {to}, .bandwidth = bandwidth});
  } else if (bandwidth > Rate{}) {
    source_.warn(line, fmt::format("dropped the demand from '{}' to itself", network_.node(from).name));
  }
}

std::vector<Demand> DemandBuilder::finish() {
  const auto name = [&](const Named& named) -> const std::string& { return demands_[named.index].name; };
  std::ranges::sort(named_, [&](const Named& left, const Named& right) {
    return left.hash != right.hash ? left.hash < right.hash
                                   : std::tie(name(left), left.index) < std::tie(name(right), right.index);
  });
  const auto twice = std::ranges::adjacent_find(named_, [&](const Named& left, const Named& right) {
    return left.hash == right.hash && name(left) == name(right);
  });
  if (twice != named_.end()) {
    source_.fail(twice[1].line,
                 fmt::format("the name '{}' is taken by the demand on line {}", name(*twice), twice->line));
  }
  source_.at(0, [&] { total_bandwidth(demands_); });
  return std::move(demands_);
}

void GraphBuilder::add_node(std::size_t line, std::string_view id, Node node) {
  source_.check_limit(line, vertices_.size() + 1, limits::nodes, "nodes");
  source_.at(line, [&] {
    check_name(id);
    check_name(node.name);
  });
  if (const auto taken = ids_.find(id); taken != ids_.end()) {
    source_.fail(line, fmt::format("the node '{}' is also on line {}", id, vertices_[raw(taken->second)].line));
  }
  const NodeId position{static_cast<std::uint32_t>(vertices_.size())};
  vertices_.push_back({line, std::string(id), std::move(node)});
  ids_.emplace(vertices_.back().id, position);
}

void GraphBuilder::mention_node(std::size_t line, std::string_view id) {
  if (!ids_.contains(id)) {
    add_node(line, id, {.name = std::string(id)});
    // With no list of nodes to check against, a slip of the keyboard makes a new node.
    std::string folded = lower_case(id);
    folded.erase(folded.find_last_not_of(".,;:") + 1);
    if (const auto [alike, added] = mentioned_.emplace(folded, vertices_.back().id); !added) {
      source_.warn(line, fmt::format("'{}' and '{}' were read as two nodes", alike->second, id));
    }
  }
}

void GraphBuilder::add_edge(Edge edge) {
  source_.check_limit(edge.line, (edges_.size() + 1) / (edge.directed ? 2 : 1), limits::links, "links");
  source_.at(edge.line, [&] { checked_metric(edge.metric); });
  edges_.push_back(std::move(edge));
}

void GraphBuilder::infer_directions() {
  std::vector<std::pair<std::string_view, std::string_view>> forward;
  std::vector<std::pair<std::string_view, std::string_view>> backward;
  for (const Edge& edge : edges_) {
    if (edge.from < edge.to) {
      forward.emplace_back(edge.from, edge.to);
    } else if (edge.to < edge.from) {
      backward.emplace_back(edge.to, edge.from);
    }
  }
  std::ranges::sort(forward);
  std::ranges::sort(backward);
  if (forward.empty() || forward != backward) {
    return;
  }
  for (Edge& edge : edges_) {
    edge.directed = true;
  }
  source_.warn(0, "every link is listed both ways, so each such pair was read as one link");
}

NodeId GraphBuilder::node_with_id(std::string_view id) const {
  if (const auto found = ids_.find(id); found != ids_.end()) {
    return found->second;
  }
  std::vector<std::string> ids;
  ids.reserve(vertices_.size());
  for (const Vertex& vertex : vertices_) {
    ids.push_back(vertex.id);
  }
  throw InputError(unknown_name("node", id, ids));
}

void GraphBuilder::make_names_unique() {
  std::unordered_set<std::string> taken;
  std::vector<Vertex*> unnamed;
  // A file with no labels at all names its nodes by their ids.
  const bool labelled = std::ranges::any_of(vertices_, [](const Vertex& vertex) { return !vertex.node.name.empty(); });
  // Every label's first bearer keeps it, so a made-up name never displaces a real one.
  for (Vertex& vertex : vertices_) {
    vertex.node.name = std::string(trim(vertex.node.name));
    if (vertex.node.name.empty() || !taken.insert(vertex.node.name).second) {
      unnamed.push_back(&vertex);
    }
  }
  std::unordered_map<std::string, std::size_t> last_number;
  std::string examples;
  for (std::size_t count = 0; Vertex * vertex : unnamed) {
    const std::string_view id = trim(vertex->id);
    const std::string base = !vertex->node.name.empty() ? vertex->node.name : std::string(id.empty() ? "node" : id);
    std::string name = base;
    std::size_t& number = last_number.try_emplace(base, 1).first->second;
    while (!taken.insert(name).second) {
      name = fmt::format("{}_{}", base, ++number);
    }
    source_.at(vertex->line, [&] { check_name(name); });
    constexpr std::size_t shown = 3;
    examples += count < shown ? fmt::format("{}'{}'", count > 0 ? ", " : "", name) : count == shown ? ", ..." : "";
    ++count;
    vertex->node.name = std::move(name);
  }
  if (!unnamed.empty() && labelled) {
    source_.warn(unnamed.front()->line, fmt::format("named {} node{} whose label is blank or repeated: {}",
                                                    unnamed.size(), unnamed.size() == 1 ? "" : "s", examples));
  }
}

Network GraphBuilder::build() {
  make_names_unique();
  Network network;
  for (Vertex& vertex : vertices_) {
    network.add_node(std::move(vertex.node));
  }
  // The fibres that were made up as the opposite of a listed direction, by their ends, with that direction's line.
  std::multimap<std::pair<NodeId, NodeId>, std::pair<LinkId, std::size_t>> unlisted;
  for (const Edge& edge : edges_) {
    const auto end = [&](const std::string& id) { return source_.at(edge.line, [&] { return node_with_id(id); }); };
    const Link link{end(edge.from), end(edge.to), edge.capacity, edge.metric, edge.wavelengths, edge.max_labels};
    const auto waiting = unlisted.lower_bound({link.from, link.to});
    if (link.from == link.to) {
      source_.warn(edge.line, fmt::format("dropped the link from '{}' to itself", network.node(link.from).name));
    } else if (edge.directed && waiting != unlisted.end() && waiting->first == std::pair(link.from, link.to)) {
      network.link(waiting->second.first) = link;
      unlisted.erase(waiting);
    } else if (const LinkId id = network.add_link_pair(link); edge.directed) {
      unlisted.insert({{link.to, link.from}, {opposite(id), edge.line}});
    }
  }
  if (!unlisted.empty()) {
    const auto [id, line] = std::ranges::min_element(unlisted, {}, [](const auto& one) { return one.second; })->second;
    source_.warn(line, fmt::format("links are two-way, so the missing direction was added to {} ({} in all)",
                                   network.describe(opposite(id)), unlisted.size()));
  }
  return network;
}

}  // namespace gmpls
