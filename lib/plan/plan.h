// A plan says where each LSP runs and how deep its stack is on each hop. It holds no label values: those follow
// from binding the hops into label tables, in the planner and in the live network alike.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lib/labels/label.h"
#include "lib/network/demand.h"
#include "lib/network/network.h"

namespace gmpls {

struct Hop {
  LinkId link{};
  Depth depth = 1;
  bool operator==(const Hop&) const = default;
};

struct Lsp {
  std::string name;
  NodeId from{};
  /// One egress, or the leaves of a multicast tree.
  std::vector<NodeId> to;
  Rate bandwidth;
  /// In order from the ingress. In a tree, a hop comes after the hop that feeds it.
  std::vector<Hop> hops;
  Sharing sharing = Sharing::shared;
  bool operator==(const Lsp&) const = default;
};

/// For each hop, the position of the hop that feeds it: the latest earlier one that ends where it starts.
/// Nothing feeds a hop that leaves the ingress.
std::vector<std::optional<std::size_t>> feeding_hops(const Network& network, const Lsp& lsp);

/// Whether packets that arrive by this hop leave the LSP there.
bool delivers(const Network& network, const Lsp& lsp, std::size_t hop);

struct Blocked {
  Demand demand;
  /// Names the limit that the demand met.
  std::string reason;
};

struct Plan {
  std::vector<Lsp> lsps;
  std::vector<Blocked> blocked;
};

}  // namespace gmpls
