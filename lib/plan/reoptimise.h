// A better plan for a running network, and a safe way to get there.
//
// An LSP moves make-before-break: its new version is set up beside the old one, so both hold labels and a link that
// they have in common counts the bandwidth once; then the old one goes. No budget or capacity is passed on the way.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lib/plan/registry.h"

namespace gmpls {

struct RunningNetwork {
  /// Each with a name of its own. A pinned one keeps its route, but its depths may change.
  std::vector<Lsp> movable;
  /// They hold their bandwidth and labels, and stay as they are.
  std::vector<Lsp> fixed;
  /// Fibres that no new version may cross.
  std::vector<LinkId> unusable;
  /// LSPs that are down, each with a name of its own. Carrying more of them comes before any saving.
  std::vector<Demand> down;
  /// As in Problem.
  std::vector<LinkId> avoided;
};

struct Reoptimisation {
  struct Figures {
    std::size_t labels = 0;
    std::size_t max_stack = 0;
    std::size_t max_node_labels = 0;
    /// Of `RunningNetwork::down`, those that are not carried.
    std::size_t down = 0;
    bool operator==(const Figures&) const = default;
  };

  struct Stuck {
    std::string name;
    /// Names the limit that is in the way.
    std::string reason;
  };

  /// New versions of LSPs, under their names. Those of one round fit beside all the old ones, so they can be made in
  /// any order or at once. A round's old versions must be gone before the next round starts. An LSP may move again
  /// in a later round, and one that was down has no old version. Empty if nothing would be gained.
  std::vector<std::vector<Lsp>> rounds;
  /// The LSPs that the better plan would move, but that cannot get there.
  std::vector<Stuck> stuck;
  Figures before;
  /// Once the rounds are done. Never worse than `before` for the objective.
  Figures after;
  /// If nothing were stuck.
  Figures target;
};

/// Touches no live state, so it can run on any thread. Throws InputError as `make_plan` does.
Reoptimisation plan_reoptimisation(const Registry& registry, std::string_view method, const Network& network,
                                   const RunningNetwork& running, const PlanOptions& options);

}  // namespace gmpls
