#pragma once

#include "lib/plan/detour.h"
#include "lib/plan/forwarding.h"

namespace gmpls {

/// The figures of a set of tables, counted from the packets that were forwarded through them.
struct Summary {
  std::size_t labels = 0;
  /// What the same routes would take if each LSP had its own label on every hop.
  std::size_t swap_labels = 0;
  std::size_t max_node_labels = 0;
  std::size_t max_stack = 0;
  Rate max_link_load;
  std::size_t lsps = 0;
  /// The LSPs that pass a node twice.
  std::size_t looping_lsps = 0;
  /// A route's hops over the fewest possible, for point-to-point LSPs.
  double mean_stretch = 1;
  double max_stretch = 1;
  /// What plain swapping would take on shortest routes: the figure that savings are stated against.
  std::size_t shortest_swap_labels = 0;
  IdVector<NodeId, std::size_t> shortest_swap_by_node;
  std::optional<Detour> worst_detour;
  /// In ms, over each LSP's slowest egress, and absent if any is unknown. The last is over the fastest route.
  std::optional<double> mean_delay;
  std::optional<double> max_delay;
  std::optional<double> max_extra_delay;
  std::size_t protected_lsps = 0;
  /// Those of `labels` that no packet meets until something fails.
  std::size_t protection_labels = 0;
};

/// The labels that plain swapping takes for the demands on their given routes, or else on the shortest by the rules'
/// metric, whatever the capacities. Unnamed demands with the same ends share an LSP.
std::size_t shortest_swap_labels(const Network& network, std::span<const Demand> demands);
IdVector<NodeId, std::size_t> shortest_swap_by_node(const Network& network, std::span<const Demand> demands);

/// Tables do not show which routes were given, or which LSPs are parts of one demand. So every route is taken to have
/// been chosen, and every LSP to be a demand of its own.
Summary summarise(const Network& network, const Tables& tables, const Verification& verification);

/// For the tables of a plan, where both are known. `demands` are those that the plan was made for.
Summary summarise(const Network& network, const Tables& tables, const Verification& verification, const Plan& plan,
                  std::span<const Demand> demands);

}  // namespace gmpls
