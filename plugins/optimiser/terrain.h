// A planning problem as the optimiser sees it. Nothing here changes during a search, so all workers share it.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "lib/network/disjoint_routes.h"
#include "lib/plan/protection.h"
#include "lib/plan/routing.h"

namespace gmpls::optimiser {

/// A label space, or past the spaces, a node's delivery.
using Place = std::uint32_t;
using CommodityId = std::uint32_t;

inline constexpr std::uint32_t no_limit = std::numeric_limits<std::uint32_t>::max();

/// A point-to-point LSP, or a piece of a tree.
struct Leg {
  NodeId from{};
  NodeId to{};
  /// It ends in an entry of its own, which copies packets.
  bool branches = false;
  /// Its last hop has no label.
  bool ends_bare = false;
  /// Every node, or empty if the route is free.
  std::vector<NodeId> route;
  std::uint32_t fewest_hops = 0;
  Extent limit = Extent::unlimited();
  /// The fewest hops to each node. Null if the route is given.
  const HopCounts::Counts* hops_from_start = nullptr;
  /// The least of each measure to each node, or zero for a measure that does not matter.
  const IdVector<NodeId, Extent>* least_from_start = nullptr;

  double least_metric() const { return (*least_from_start)[to].metric; }
};

/// Demands that can travel together. Under path protection they are two commodities, twins whose parts hold the same
/// demands in the same order and share no risk. A fibre's bypass is a commodity too, with no demands.
struct Commodity {
  /// The largest first.
  Bundle demands;
  Rate bandwidth;
  /// One leg, or a tree's legs, each after the one that feeds it. Empty if no route has room for the demands.
  std::vector<Leg> legs;
  Protect protect = Protect::none;
  Disjoint disjoint = Disjoint::link;
  std::optional<CommodityId> twin;
  /// The second of two twins, which leaves the counting of demands to the first.
  bool is_standby = false;
  /// For twins, two routes that are known to be disjoint.
  RoutePair known_pair;
  std::optional<LinkId> bypass_of;
};

class Terrain {
 public:
  struct Fibre {
    NodeId from{};
    NodeId to{};
    /// Where its packets are looked up.
    Place space = 0;
    Extent extent;
    /// Its metric in `metric_unit`s, so that adding and taking away leave no rounding error.
    std::int64_t metric_units = 0;
  };

  /// What local protection has and needs on a fibre.
  struct Repair {
    LiveRepair live;
    /// The hops of its shortest bypass, or zero if it can have none.
    std::uint32_t bypass_hops = 0;

    /// A bypass of one hop, on a parallel link, takes no label.
    Depth least_height() const { return bypass_hops > 1 ? 1 : 0; }
  };

  /// `start` may be empty. A multicast demand keeps the tree that it has there, or else gets the shortest.
  Terrain(const Problem& planned, const Solution& start);
  Terrain(const Terrain&) = delete;
  Terrain& operator=(const Terrain&) = delete;

  Place space_count() const { return static_cast<Place>(space_nodes.size()); }
  Place delivery(NodeId node) const { return space_count() + raw(node); }
  /// Where the labels that lead to a branch end. No other LSP can use them.
  Place nowhere() const { return space_count() + static_cast<Place>(network.node_count()); }
  CommodityId bypass(LinkId fibre) const { return first_bypass + raw(fibre); }
  Rate bandwidth(std::size_t demand) const { return problem.demands[demand].bandwidth; }

  const Problem& problem;
  const Network& network;
  IdVector<LinkId, Fibre> fibres;
  /// Negative for a fibre that may not be used.
  IdVector<LinkId, Rate> spare;
  std::vector<NodeId> space_nodes;
  /// For each space, the fibres whose packets it reads.
  std::vector<std::vector<LinkId>> space_links;
  IdVector<NodeId, std::vector<Place>> node_spaces;
  /// Those that carry demands, and then under local protection a bypass for each fibre.
  std::vector<Commodity> commodities;
  CommodityId first_bypass = 0;
  bool has_twins = false;
  RiskMap risks;
  /// Empty without local protection.
  IdVector<LinkId, Repair> repairs;
  /// The least that any bypass adds to a stack.
  Depth least_bypass_height = 1;
  /// The demands for which no route has room, even with no other demand carried.
  std::size_t hopeless = 0;
  /// Whether a route with fewer hops may have the greater metric.
  bool uneven_metrics = false;
  double metric_unit = 1;

 private:
  void add_spaces();
  void add_twins();
  void add_bypasses();
  std::vector<Leg> single_leg(const Demand& demand);
  std::vector<Leg> tree_legs(const Demand& demand, const std::vector<Hop>& hops);
  const IdVector<NodeId, Extent>& least_from(NodeId source);

  /// It is given the fibres turned round, so that it counts hops from a node and not to it.
  HopCounts hop_counts_;
  RouteBounds bounds_;
  bool bounds_delay_ = false;
  IdVector<NodeId, IdVector<NodeId, Extent>> least_;
};

}  // namespace gmpls::optimiser
