#pragma once

#include "lib/plan/forwarding.h"

namespace gmpls {

/// The entries that carry packets, over other labels, to one entry that pops. Entered at several nodes, it is a
/// merged tunnel: a tree that converges on its end. It is a view of the tables, and holds no state of its own.
struct Tunnel {
  /// The nodes that push it.
  std::vector<NodeId> entrances;
  /// The node that reads the label beneath.
  NodeId end{};
  /// Furthest from the end first. The last one carries no label of the tunnel's.
  std::vector<LinkId> links;
  /// The entries that it takes.
  std::size_t labels = 0;
  /// Positions in `Tables::lsps`.
  std::vector<std::size_t> lsps;
};

/// Those with most LSPs first. LSPs whose walk has a fault are left out.
std::vector<Tunnel> find_tunnels(const Network& network, const Verification& verification);

}  // namespace gmpls
