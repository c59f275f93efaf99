// Tries LSPs out beside the live ones, in the real label tables, and leaves everything as it was.
#pragma once

#include <optional>
#include <span>
#include <tuple>

#include "lib/plan/method.h"

namespace gmpls {

/// Throws InputError if one does not fit.
std::vector<Occupancy::Placement> place_all(Occupancy& occupancy, std::span<const Lsp> lsps);

/// What an LSP was asked to do.
Demand demand_of(const Network& network, const Lsp& lsp);

/// The labels that the LSPs would add to the live ones, or nothing if they do not all fit.
std::optional<std::size_t> added_labels(Occupancy& live, std::span<const Lsp> lsps);

struct Score {
  /// In bit/s. A sum of rates may not fit in a Rate.
  double blocked_bandwidth = 0;
  std::size_t blocked = 0;
  std::size_t added_labels = 0;
  /// The deepest stack of a new LSP.
  std::size_t max_stack = 0;
  std::size_t max_node_labels = 0;
  std::size_t hops = 0;
  /// The mean over the new LSPs. A given route or a tree counts as having a stretch of one.
  double mean_stretch = 1;
  /// The sum over the new LSPs' links.
  double metric = 0;

  /// Shallow stacks are wanted for the bandwidth that they save, so routes should not be longer than this for them.
  static constexpr double tolerated_stretch = 1.15;

  /// Lower is better: what is blocked, then the objective, then labels, then the routes' metric and hops.
  auto rank(Objective objective) const {
    const bool by_stack = objective == Objective::stack;
    const std::size_t by_node = objective == Objective::node_labels ? max_node_labels : 0;
    return std::tuple(blocked_bandwidth, blocked, by_stack ? max_stack : by_node,
                      by_stack && mean_stretch > tolerated_stretch ? mean_stretch : 0, added_labels, metric, hops);
  }
};

/// A demand whose assignment does not fit counts as blocked.
Score score(const Problem& problem, const Solution& solution);

/// Blocks, with no reason, the demands whose assignment does not fit, passes a node twice, crosses a link that is down
/// or breaks a bound on distance. Returns the score of what is left.
Score drop_misfits(const Problem& problem, Solution& solution);

/// For each blocked demand, finds the limit that its shortest route meets once the others are carried. If it meets
/// none, the demand is carried there.
void explain_refusals(const Problem& problem, Router& router, Solution& solution);

}  // namespace gmpls
