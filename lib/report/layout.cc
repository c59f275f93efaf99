// Places nodes by stochastic gradient descent on stress: pairs of nodes are pulled, one at a time and ever more
// gently, towards their distance in hops.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "lib/plan/paths.h"
#include "lib/report/map.h"

namespace gmpls {
namespace {

struct Spring {
  NodeId from;
  NodeId to;
  double hops;
};

double distance(Position from, Position to) { return std::hypot(to.lon - from.lon, to.lat - from.lat); }

/// Degrees of longitude are narrowed as they are on a globe at the middle latitude.
Layout own_positions(const Network& network) {
  Layout layout;
  std::vector<double> latitudes;
  bool geographic = network.geographic;
  for (const NodeId id : network.node_ids()) {
    constexpr double farthest = 1e9;
    const Position place = network.node(id).position.value_or(Position{});
    layout.push_back({std::clamp(place.lon, -farthest, farthest), std::clamp(place.lat, -farthest, farthest)});
    latitudes.insert(latitudes.end(), network.node(id).position ? 1 : 0, place.lat);
    geographic = geographic && std::abs(place.lon) <= 180 && std::abs(place.lat) < 85;
  }
  if (geographic && !latitudes.empty()) {
    const auto [south, north] = std::ranges::minmax(latitudes);
    for (Position& place : layout) {
      place.lon *= std::cos((south + north) / 2 * std::numbers::pi / 180);
    }
  }
  return layout;
}

/// Each link, and each node to some pivots. Parts that no link joins are kept a few hops apart.
std::vector<Spring> springs_of(const Network& network) {
  constexpr std::size_t most_springs = 100'000;
  std::vector<Spring> springs;
  for (const LinkId id : network.link_ids()) {
    springs.push_back({network.link(id).from, network.link(id).to, 1});
  }
  const std::size_t count = network.node_count();
  const double apart = std::sqrt(static_cast<double>(count));
  HopCounts hop_counts(network);
  for (std::size_t pivot = 0; pivot < count; pivot += 1 + count * count / most_springs) {
    const NodeId to{static_cast<std::uint32_t>(pivot)};
    for (const NodeId from : network.node_ids()) {
      if (const std::uint32_t hops = hop_counts.to(to)[from]; hops > 1) {
        springs.push_back({from, to, hops == HopCounts::unreachable ? apart : hops});
      }
    }
  }
  return springs;
}

}  // namespace

Layout lay_out(const Network& network) {
  Layout layout = own_positions(network);
  // Some files put every node at the origin, for want of anything better.
  const bool placed = std::ranges::any_of(layout, [&](Position place) { return place != layout.front(); });
  const auto is_fixed = [&](NodeId id) { return placed && network.node(id).position; };
  std::vector<double> lengths;
  for (const LinkId id : network.link_ids()) {
    const Link& link = network.link(id);
    if (is_fixed(link.from) && is_fixed(link.to) && layout[link.from] != layout[link.to]) {
      lengths.push_back(distance(layout[link.from], layout[link.to]));
    }
  }
  std::ranges::sort(lengths);
  const double hop = lengths.empty() ? 1 : lengths[lengths.size() / 2];
  std::mt19937_64 random(1);
  const auto scatter = [&] { return hop * static_cast<double>(random() % 1000) / 1000; };
  bool any_free = false;
  for (const NodeId id : network.node_ids()) {
    if (!is_fixed(id)) {
      layout[id] = {scatter(), scatter()};
      any_free = true;
    }
  }
  std::vector<Spring> springs = any_free ? springs_of(network) : std::vector<Spring>();
  constexpr int rounds = 40;
  const double first_step = static_cast<double>(layout.size()) * 10;
  for (int round = 0; round < rounds; ++round) {
    const double step = first_step * std::pow(0.05 / first_step, round / (rounds - 1.0));
    for (std::size_t left = springs.size(); left > 0; --left) {
      std::swap(springs[left - 1], springs[random() % left]);
      const auto [from, to, hops] = springs[left - 1];
      const Position gap{layout[to].lon - layout[from].lon, layout[to].lat - layout[from].lat};
      const double length = std::max(distance({}, gap), hop * 1e-6);
      const double pull = std::min(step / (hops * hops), 1.0) * (length - hops * hop) / length / 2;
      for (const auto& [node, share] : {std::pair(from, pull), std::pair(to, -pull)}) {
        if (!is_fixed(node)) {
          layout[node] = {layout[node].lon + share * gap.lon, layout[node].lat + share * gap.lat};
        }
      }
    }
  }
  return layout;
}

}  // namespace gmpls
