// Make-before-break moves through a running network, within every limit.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "lib/plan/reoptimise.h"
#include "lib/plan/trial.h"

namespace gmpls {

/// It keeps only rounds that lead to a better state than any before.
class Migration {
 public:
  using Figures = Reoptimisation::Figures;

  /// Small plans on the way are made by `method`, until the options say stop. All arguments must outlive it.
  Migration(const Registry& registry, std::string_view method, const Network& network, const RunningNetwork& running,
            const PlanOptions& options);

  /// `target` has a version for each movable LSP, in the same order. Where LSPs wait for each other's bandwidth or
  /// labels, some step aside first. Returns whether anything was gained.
  /// Of the LSPs that are down, those in `revived` are then set up if they fit.
  bool move_towards(std::span<const Lsp> target, std::span<const Lsp> revived = {});
  /// Plans small groups of LSPs afresh, which needs less room than one plan for all. Returns whether that gained.
  bool improve_groups();

  /// The LSPs that are not at their target, each with what keeps it away.
  std::vector<Reoptimisation::Stuck> left_behind(std::span<const Lsp> target);
  const std::vector<std::vector<Lsp>>& rounds() const { return rounds_; }
  const Figures& figures() const { return figures_; }

 private:
  /// Positions in the movable LSPs.
  using Group = std::vector<std::size_t>;

  struct Move {
    std::size_t lsp = 0;
    Lsp version;
    int detours = 0;
  };

  struct Shortage;

  bool carry_out(std::vector<Move> moves, std::span<const Lsp> revived = {});
  void revive(std::span<const Lsp> revived);
  Figures figures_now() const;
  bool make(std::size_t lsp, const Lsp& version);
  void end_round();
  void keep_rounds();
  void undo_rounds();
  Shortage shortage(std::span<const Move> moves) const;
  bool step_aside(const Move& move, const Shortage& lacking);
  /// New versions, planned as if the present ones were gone. Empty unless all are carried.
  std::vector<Move> replan(const Group& group, std::vector<LinkId> avoided, bool must_gain);
  std::vector<Group> groups() const;

  const Registry& registry_;
  std::string_view method_;
  const RunningNetwork& running_;
  const PlanOptions& options_;
  Occupancy live_;
  std::vector<Occupancy::Placement> fixed_;
  std::vector<Occupancy::Placement> current_;
  std::vector<Occupancy::Placement> revived_;
  /// The new versions of this round.
  std::vector<std::pair<std::size_t, Occupancy::Placement>> made_;
  /// The versions that were broken since the best state, oldest first.
  std::vector<Move> broken_;
  std::vector<std::vector<Lsp>> rounds_;
  std::size_t gainful_rounds_ = 0;
  Figures figures_;
};

Reoptimisation::Figures figures_of(const Occupancy& occupancy);
bool is_better(const Reoptimisation::Figures& one, const Reoptimisation::Figures& other, Objective objective);

}  // namespace gmpls
