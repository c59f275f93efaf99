#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <vector>

#include "lib/network/network.h"

namespace gmpls {

/// Links in order from an ingress.
using Route = std::vector<LinkId>;

/// A link's cost, which is not negative, or nothing if the link may not be used.
using LinkCost = std::function<std::optional<double>(LinkId)>;

/// The cheapest route. Ties go to fewer hops and then to the first neighbour by name, so routes to one egress that
/// meet stay together.
std::optional<Route> cheapest_route(const Network& network, NodeId from, NodeId to, const LinkCost& cost);

/// The fewest hops between nodes, worked out when first asked for.
class HopCounts {
 public:
  static constexpr std::uint32_t unreachable = std::numeric_limits<std::uint32_t>::max() / 4;
  using Counts = IdVector<NodeId, std::uint32_t>;

  explicit HopCounts(const Network& network, std::span<const LinkId> unusable = {});

  /// From every node.
  const Counts& to(NodeId target);
  bool usable(LinkId link) const { return usable_[link]; }

 private:
  const Network& network_;
  IdVector<LinkId, bool> usable_;
  IdVector<NodeId, Counts> counts_;
};

}  // namespace gmpls
