#pragma once

#include <optional>
#include <vector>

#include "plugins/solver/program.h"
#include "plugins/stacking/merge_forest.h"

namespace gmpls {

/// Merging and stacking together, as part of an integer program. There is a binary for each group's own label and
/// for each tunnel label. Each route has one of them on top at every hop, and a tunnel label needs its tail on the
/// next. Stating that route by route, and not once for each group, gives a far tighter relaxation.
class StackingModel {
 public:
  /// Adds the labels, each at a cost of one.
  StackingModel(const Problem& problem, const MergeForest& forest, Program& program);

  /// Packets enter at the group: always, or if `condition` is set.
  void enter(MergeForest::GroupId group, std::optional<Program::Variable> condition = {});
  /// Keeps the labels within what the live LSPs leave of each budget.
  void keep_budgets();

  /// The variables that cost a label.
  Program::Sum labels() const;
  MergeForest::Choices choices(const Program::Result& result) const;

 private:
  Program::Variable add_label(LinkId link, bool costs);
  void add_tunnels();
  /// The label of a group that is `hops` from the end of its tunnel; its own for none.
  std::optional<Program::Variable> label(MergeForest::GroupId group, std::uint32_t hops) const;

  const Problem& problem_;
  const MergeForest& forest_;
  Program& program_;
  std::vector<Program::Variable> own_;
  std::vector<std::optional<Program::Variable>> tunnels_;
  std::vector<std::pair<Program::Variable, LinkId>> labels_;
};

}  // namespace gmpls
