#pragma once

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
};

Summary summarise(const Network& network, const Tables& tables, const Verification& verification);

}  // namespace gmpls
