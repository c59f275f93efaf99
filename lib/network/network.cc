#include "lib/network/network.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include <fmt/core.h>

#include "lib/network/input_error.h"

namespace gmpls {
namespace {

constexpr double earth_radius_km = 6371;
constexpr double km_per_ms = 200;

/// The haversine formula, which stays exact for near points.
double great_circle(Position from, Position to) {
  constexpr double radians = std::numbers::pi / 180;
  const double north = std::sin((to.lat - from.lat) * radians / 2);
  const double east = std::sin((to.lon - from.lon) * radians / 2);
  const double share = north * north + std::cos(from.lat * radians) * std::cos(to.lat * radians) * east * east;
  return 2 * earth_radius_km * std::asin(std::sqrt(std::clamp(share, 0.0, 1.0)));
}

}  // namespace

bool is_on_earth(Position position) { return std::abs(position.lat) <= 90 && std::abs(position.lon) <= 360; }

std::optional<double> Network::length(LinkId id) const {
  const Link& link = links_[id];
  const auto& from = nodes_[link.from].position;
  const auto& to = nodes_[link.to].position;
  if (link.length || !geographic || !from || !to || !is_on_earth(*from) || !is_on_earth(*to)) {
    return link.length;
  }
  return great_circle(*from, *to);
}

std::optional<double> Network::delay(LinkId id) const {
  if (links_[id].delay) {
    return links_[id].delay;
  }
  const auto km = length(id);
  return km ? std::optional(*km / km_per_ms) : std::nullopt;
}

double Network::metric(LinkId id) const {
  if (rules.metric == RouteMetric::length) {
    return length(id).value_or(std::numbers::pi * earth_radius_km);
  }
  return rules.metric == RouteMetric::hops ? 1 : links_[id].metric;
}

NodeId Network::add_node(Node node) {
  if (node.name.empty()) {
    throw InputError("a node needs a name");
  }
  const NodeId id{static_cast<std::uint32_t>(nodes_.size())};
  if (!ids_by_name_.emplace(node.name, id).second) {
    throw InputError(fmt::format("there are two nodes named '{}'", node.name));
  }
  nodes_.push_back(std::move(node));
  out_links_.emplace_back();
  return id;
}

LinkId Network::add_link_pair(const Link& link) {
  if (link.from == link.to) {
    throw InputError(fmt::format("a link joins '{}' to itself", nodes_[link.from].name));
  }
  const LinkId id{static_cast<std::uint32_t>(links_.size())};
  Link mirror = link;
  std::swap(mirror.from, mirror.to);
  out_links_[link.from].push_back(id);
  out_links_[link.to].push_back(opposite(id));
  links_.insert(links_.end(), {link, mirror});
  return id;
}

std::vector<LinkId> Network::links_between(NodeId from, NodeId to) const {
  std::vector<LinkId> found;
  for (const LinkId id : out_links_[from]) {
    if (links_[id].to == to) {
      found.push_back(id);
    }
  }
  return found;
}

std::optional<NodeId> Network::find_node(std::string_view node_name) const {
  const auto found = ids_by_name_.find(node_name);
  return found == ids_by_name_.end() ? std::nullopt : std::optional(found->second);
}

NodeId Network::node_named(std::string_view node_name) const {
  if (const auto id = find_node(node_name)) {
    return *id;
  }
  std::vector<std::string> names;
  names.reserve(nodes_.size());
  for (const Node& known : nodes_) {
    names.push_back(known.name);
  }
  throw InputError(unknown_name("node", node_name, names));
}

std::string Network::describe(LinkId id) const {
  return fmt::format("{}>{}", nodes_[links_[id].from].name, nodes_[links_[id].to].name);
}

}  // namespace gmpls
