#include "lib/network/generators.h"

#include <algorithm>
#include <array>
#include <random>
#include <string_view>
#include <utility>

#include <fmt/core.h>

#include "lib/network/input_error.h"

namespace gmpls {
namespace {

using Pair = std::pair<NodeId, NodeId>;

/// The ordered pairs of `nodes` that a route joins, part by part.
std::vector<Pair> connected_pairs(const Network& network, const std::vector<NodeId>& nodes, std::string_view recipe,
                                  std::size_t demands_per_pair) {
  const auto parts = components(network);
  std::vector<std::vector<NodeId>> members(network.node_count());
  std::size_t count = 0;
  for (const NodeId id : nodes) {
    count += 2 * members[parts[id]].size();
    members[parts[id]].push_back(id);
  }
  if (count * demands_per_pair > max_demands) {
    throw InputError(fmt::format("{} would make about {} demands, over the limit of {}", recipe,
                                 count * demands_per_pair, max_demands));
  }
  std::vector<Pair> pairs;
  for (const NodeId from : nodes) {
    for (const NodeId to : members[parts[from]]) {
      if (from != to) {
        pairs.emplace_back(from, to);
      }
    }
  }
  return pairs;
}

}  // namespace

IdVector<NodeId, std::uint32_t> components(const Network& network) {
  constexpr std::uint32_t unseen = UINT32_MAX;
  IdVector<NodeId, std::uint32_t> parts(network.node_count(), unseen);
  std::uint32_t count = 0;
  for (const NodeId start : network.node_ids()) {
    if (parts[start] != unseen) {
      continue;
    }
    parts[start] = count;
    for (std::vector<NodeId> todo{start}; !todo.empty();) {
      const NodeId node = todo.back();
      todo.pop_back();
      for (const LinkId link : network.out_links(node)) {
        if (const NodeId next = network.link(link).to; parts[next] == unseen) {
          parts[next] = count;
          todo.push_back(next);
        }
      }
    }
    ++count;
  }
  return parts;
}

std::vector<Demand> all_pairs(const Network& network) {
  std::vector<NodeId> nodes;
  for (const NodeId id : network.node_ids()) {
    nodes.push_back(id);
  }
  std::vector<Demand> demands;
  for (const auto& [from, to] : connected_pairs(network, nodes, "all-pairs", 1)) {
    demands.push_back({.from = from, .to = {to}, .bandwidth = mbps(1)});
  }
  return demands;
}

std::vector<NodeId> edge_nodes(const Network& network) {
  std::vector<NodeId> nodes;
  for (const NodeId id : network.node_ids()) {
    if (!network.out_links(id).empty()) {
      nodes.push_back(id);
    }
  }
  std::ranges::sort(nodes, {}, [&](NodeId id) {
    return std::pair(network.out_links(id).size(), std::string_view(network.node(id).name));
  });
  nodes.resize(std::min(nodes.size(), std::max<std::size_t>((3 * nodes.size() + 9) / 10, 2)));
  return nodes;
}

std::vector<Demand> edge_mix(const Network& network, std::uint64_t seed) {
  struct Kind {
    Rate bandwidth;
    std::uint64_t most;
  };
  constexpr std::array<Kind, 3> kinds{{{mbps(1), 20}, {mbps(3), 12}, {mbps(12), 4}}};
  constexpr std::size_t mean_per_pair = (kinds[0].most + kinds[1].most + kinds[2].most) / 2;
  // The engine's output is fixed by the standard; that of its distributions and of std::shuffle is not.
  std::mt19937_64 random(seed);
  std::vector<Demand> demands;
  for (const auto& [from, to] : connected_pairs(network, edge_nodes(network), "edge-mix", mean_per_pair)) {
    for (const Kind& kind : kinds) {
      demands.insert(demands.end(), random() % (kind.most + 1),
                     {.from = from, .to = {to}, .bandwidth = kind.bandwidth});
    }
  }
  for (std::size_t left = demands.size(); left > 1; --left) {
    std::swap(demands[left - 1], demands[random() % left]);
  }
  return demands;
}

}  // namespace gmpls
