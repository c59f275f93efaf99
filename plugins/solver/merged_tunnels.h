// What the two models of Solano et al., "Label Space Reduction in MPLS Networks", have in common.
//
// Their objective gives each LSP a label on every hop, takes one off for each hop in a tunnel but the last, and adds
// the tunnels' own labels. It knows no merging outside tunnels, so the tables may need fewer labels than it counts.
#pragma once

#include <memory>
#include <vector>

#include "lib/plan/method.h"
#include "plugins/solver/program.h"
#include "plugins/stacking/merge_forest.h"

namespace gmpls {

/// If the variable is set, a tunnel carries one piece of an LSP from `first` until the label at `exit` is read.
struct Ride {
  Program::Variable taken = 0;
  std::size_t piece = 0;
  std::uint32_t first = 0;
  std::uint32_t exit = 0;
};

/// Adds a model that minimises the change in labels. Of the rides that are set and share an exit, the longest counts.
using MergedTunnelModel = std::vector<Ride> (*)(const MergeForest&, Program&);

std::unique_ptr<Reducer> merged_tunnel_reducer(MergedTunnelModel model);

}  // namespace gmpls
