#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lib/network/network.h"

namespace gmpls {

/// Traffic to be carried. A demand with a name becomes an LSP of that name; unnamed ones may share an LSP.
struct Demand {
  std::string name;
  NodeId from{};
  /// One egress, or the leaves of a multicast tree.
  std::vector<NodeId> to;
  Rate bandwidth;
  /// Every node from `from` to `to`, or empty to leave the choice to the router.
  std::vector<NodeId> route;
  /// The most delay to any egress, in ms. It binds a given route too.
  std::optional<double> max_delay;
  bool operator==(const Demand&) const = default;
};

/// Throws InputError if the demand ends where it starts, repeats a leaf, or has a route that misses its ends,
/// visits a node twice or crosses a link that does not exist.
void check_demand(const Network& network, const Demand& demand);

/// Adds, after each demand, the same one the other way. A name gains "-back". A tree has no way back.
std::vector<Demand> both_ways(const std::vector<Demand>& demands);

/// The most demands in one file or from one generator.
inline constexpr std::size_t max_demands = 10'000'000;

/// The most that a file's demands may add up to, so that no sum of them overflows.
inline constexpr Rate max_total_rate{1000 * max_rate.bps};

/// Throws InputError if it is over max_total_rate.
Rate total_bandwidth(const std::vector<Demand>& demands);

}  // namespace gmpls
