// How far out of its way a route may go.
//
// A route is measured in hops, metric and delay at once. The rules' bounds and a demand's own max_delay come down to
// one limit on each, which depends on the least that is possible between the route's ends over the links that are up.
// A link of unknown delay is endlessly slow, so no route under a delay bound crosses it.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "lib/network/demand.h"
#include "lib/network/shortest_route.h"

namespace gmpls {

/// The size of a route, or a limit on it.
struct Extent {
  static constexpr double endless = std::numeric_limits<double>::infinity();
  static constexpr Extent unlimited() { return {endless, endless, endless}; }

  double hops = 0;
  double metric = 0;
  /// In ms.
  double delay = 0;

  Extent& operator+=(const Extent& other) { return *this = *this + other; }
  friend Extent operator+(const Extent& one, const Extent& other) {
    return {one.hops + other.hops, one.metric + other.metric, one.delay + other.delay};
  }
  bool within(const Extent& limit) const {
    return hops <= limit.hops && metric <= limit.metric && delay <= limit.delay;
  }
  /// Whether it is no larger than `other` in each measure that `limit` bounds.
  bool as_short_as(const Extent& other, const Extent& limit) const {
    return (hops <= other.hops || limit.hops == endless) && (metric <= other.metric || limit.metric == endless) &&
           (delay <= other.delay || limit.delay == endless);
  }
  bool operator==(const Extent&) const = default;
};

/// One of the fields of an Extent.
using Measure = double Extent::*;
inline constexpr std::array<Measure, 3> all_measures{&Extent::hops, &Extent::metric, &Extent::delay};

Extent extent_of(const Network& network, LinkId link);
Extent extent_of(const Network& network, std::span<const LinkId> route);

/// It remembers the distances that it has worked out, so keep it while the network and its rules stay the same.
class RouteBounds {
 public:
  /// `down` are fibres that no route can cross. A `max_stretch` takes the place of the rules' own.
  explicit RouteBounds(const Network& network, std::span<const LinkId> down = {},
                       std::optional<double> max_stretch = {});

  const Network& network() const { return network_; }
  std::optional<double> max_stretch() const { return max_stretch_; }
  bool is_up(LinkId link) const { return up_[link]; }
  const Extent& extent(LinkId link);
  /// The least that any route from `source` measures, for each node. Endless where there is none.
  const IdVector<NodeId, double>& least_from(NodeId source, Measure measure);

  /// Whether any bound applies to the demand. Only its max_delay binds a given route.
  bool binds(const Demand& demand) const;
  /// On the route from the demand's ingress to one of its egresses.
  Extent limit(const Demand& demand, NodeId egress);
  /// Names the bound that a route of that size breaks, if it breaks one.
  std::optional<std::string> fault(const Demand& demand, NodeId egress, const Extent& route);
  /// Names the bounds that apply to the demand, such as "the stretch limit of 1.5".
  std::string describe(const Demand& demand) const;
  /// Why the demand cannot meet its delay bounds even on the fastest route, if it cannot.
  std::optional<std::string> out_of_reach(const Demand& demand, NodeId egress);

  /// The least that a route from `source` to `node` adds, in each measure that `limit` bounds.
  Extent least_between(NodeId source, NodeId node, const Extent& limit);
  /// The cheapest route within the limit, which passes no node twice. Ties go to fewer hops.
  std::optional<Route> cheapest_within(NodeId from, NodeId to, const Extent& limit, const LinkCost& cost);

 private:
  const Network& network_;
  std::optional<double> max_stretch_;
  IdVector<LinkId, bool> up_;
  IdVector<LinkId, Extent> extents_;
  /// By measure, and then by source. Each is empty until it is asked for.
  std::array<IdVector<NodeId, IdVector<NodeId, double>>, all_measures.size()> least_;
};

/// Whether some link's metric differs from another's, so that the fewest hops need not be the least metric.
bool metrics_differ(const Network& network);
bool knows_every_delay(const Network& network);

/// Throws InputError, naming a link, if the rules or a demand need a length or a delay that the link lacks.
void check_distances(const Network& network, std::span<const Demand> demands = {});

}  // namespace gmpls
