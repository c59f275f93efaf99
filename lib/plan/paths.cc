#include "lib/plan/paths.h"

namespace gmpls {

HopCounts::HopCounts(const Network& network, std::span<const LinkId> unusable)
    : network_(network), usable_(network.link_count(), true), counts_(network.node_count()) {
  for (const LinkId link : unusable) {
    usable_[link] = false;
  }
}

const HopCounts::Counts& HopCounts::to(NodeId target) {
  Counts& counts = counts_[target];
  if (!counts.empty()) {
    return counts;
  }
  counts.assign(network_.node_count(), unreachable);
  counts[target] = 0;
  std::vector<NodeId> reached{target};
  for (std::size_t position = 0; position < reached.size(); ++position) {
    const NodeId node = reached[position];
    for (const LinkId out : network_.out_links(node)) {
      const NodeId previous = network_.link(out).to;
      if (usable_[opposite(out)] && counts[previous] == unreachable) {
        counts[previous] = counts[node] + 1;
        reached.push_back(previous);
      }
    }
  }
  return counts;
}

}  // namespace gmpls
