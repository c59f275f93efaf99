// Demands made by a recipe. Each leaves out the pairs that no route joins, and throws InputError rather than make
// more than max_demands.
#pragma once

#include <cstdint>
#include <vector>

#include "lib/network/demand.h"

namespace gmpls {

/// For each node, the number of its connected part, counting from 0.
IdVector<NodeId, std::uint32_t> components(const Network& network);

/// 1 Mbit/s for each ordered pair of nodes.
std::vector<Demand> all_pairs(const Network& network);

/// The 30% of nodes with the lowest degree (rounded up, and at least two), ties by name. Nodes with no link are
/// left out.
std::vector<NodeId> edge_nodes(const Network& network);

/// The recipe of the label-stacking paper: each ordered pair of edge nodes gets 0 to 20 demands of 1 Mbit/s, 0 to 12
/// of 3 and 0 to 4 of 12, drawn uniformly, and all come in random order. A seed gives the same demands everywhere.
std::vector<Demand> edge_mix(const Network& network, std::uint64_t seed);

}  // namespace gmpls
