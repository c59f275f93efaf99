#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "lib/network/shortest_route.h"

namespace gmpls {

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
