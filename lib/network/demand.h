#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lib/network/network.h"

namespace gmpls {

/// How traffic survives a failure: on a standby path, or on a bypass round each link of its route.
enum class Protect : std::uint8_t { none, path, local };

/// What a standby may not share with its working path, besides shared-risk groups. `node` rules out links too.
enum class Disjoint : std::uint8_t { link, node };

std::string_view to_string(Protect protect);
std::string_view to_string(Disjoint disjoint);

/// Each throws InputError.
Protect parse_protect(std::string_view text);
Disjoint parse_disjoint(std::string_view text);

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
  /// Absent if the demand does not say, so that a command's own choice applies.
  std::optional<Protect> protect;
  Disjoint disjoint = Disjoint::link;

  Protect protection() const { return protect.value_or(Protect::none); }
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
