#include "lib/formats/builder.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <tuple>
#include <unordered_set>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/directions.h"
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

std::optional<std::uint32_t> whole_number(std::string_view name) {
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(name.begin(), name.end(), number);
  return error == std::errc() && end == name.end() ? std::optional(number) : std::nullopt;
}

std::vector<NodeId> nodes_in_order(const Network& network) {
  std::vector<NodeId> nodes;
  for (const NodeId id : network.node_ids()) {
    nodes.push_back(id);
  }
  const auto number = [&](NodeId id) { return whole_number(network.node(id).name); };
  if (std::ranges::all_of(nodes, [&](NodeId id) { return number(id).has_value(); })) {
    std::ranges::stable_sort(nodes, {}, number);
  }
  return nodes;
}

std::vector<std::uint32_t> parse_whole_numbers(std::string_view text) {
  std::vector<std::uint32_t> groups;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find_first_of(" ,;|[]"));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    if (!word.empty()) {
      groups.push_back(static_cast<std::uint32_t>(parse_integer(word, 0, UINT32_MAX)));
    }
  }
  return groups;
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

void DemandBuilder::add_traffic(std::size_t line, NodeId from, NodeId to, Rate bandwidth, std::string_view name,
                                std::optional<double> max_delay, std::optional<Protect> protect) {
  if (from != to) {
    add(line, {.name = std::string(name),
               .from = from,
               .to = {to},
               .bandwidth = bandwidth,
               .max_delay = max_delay,
               .protect = protect});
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

bool GraphBuilder::lists_each_direction(const std::vector<Link>& links) {
  if (options_.directed) {
    return *options_.directed;
  }
  std::vector<std::pair<NodeId, NodeId>> undirected;
  for (std::size_t position = 0; position < links.size(); ++position) {
    if (!edges_[position].directed) {
      undirected.emplace_back(links[position].from, links[position].to);
    }
  }
  const Listing listing = count_directions(std::move(undirected));
  if (listing.is_mostly_both_ways() && !has_parallel_links_) {
    source_.warn(0, fmt::format("{} listed both ways, so each such pair was read as one link; --links undirected keeps "
                                "them apart",
                                listing.one_way == 0 ? "every link is" : "most links are"));
    return true;
  }
  if (listing.is_mostly_both_ways() || (listing.both_ways > 0 && !has_parallel_links_)) {
    warn_of_doubled_links(source_, listing);
  }
  return false;
}

void GraphBuilder::order_by_number() {
  std::vector<std::uint32_t> numbers;
  numbers.reserve(vertices_.size());
  for (const Vertex& vertex : vertices_) {
    numbers.push_back(whole_number(vertex.id).value_or(UINT32_MAX));
  }
  if (std::ranges::is_sorted(numbers)) {
    return;
  }
  std::ranges::sort(numbers);
  if (numbers.front() > 1 || numbers.back() - numbers.front() != numbers.size() - 1) {
    return;
  }
  // These two point into the vertices' ids, which the sorting moves.
  ids_.clear();
  mentioned_.clear();
  std::ranges::stable_sort(vertices_, {}, [](const Vertex& vertex) { return whole_number(vertex.id); });
  for (const Vertex& vertex : vertices_) {
    ids_.emplace(vertex.id, static_cast<NodeId>(ids_.size()));
  }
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
  // The first node with each label keeps it as its name. The others are named afterwards, so that a made-up name never
  // displaces a real one.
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
  order_by_number();
  Network network;
  for (Vertex& vertex : vertices_) {
    network.add_node(std::move(vertex.node));
  }
  std::vector<Link> links;
  links.reserve(edges_.size());
  for (Edge& edge : edges_) {
    const auto end = [&](const std::string& id) { return source_.at(edge.line, [&] { return node_with_id(id); }); };
    links.push_back({end(edge.from), end(edge.to), edge.capacity, edge.metric, edge.wavelengths, edge.max_labels,
                     edge.length, edge.delay, std::move(edge.srlgs)});
  }
  const bool all_directed = lists_each_direction(links);
  LinkPairer pairer(source_, network);
  for (std::size_t position = 0; position < links.size(); ++position) {
    pairer.add(edges_[position].line, links[position], all_directed || edges_[position].directed);
  }
  pairer.finish();
  return network;
}

}  // namespace gmpls
