// The fewest labels for fixed routes and a stack of two, with merging and stacking together.
#include <algorithm>

#include "lib/plan/trial.h"
#include "plugins/methods.h"
#include "plugins/solver/stacking_model.h"

namespace gmpls {
namespace {

class Exact : public Reducer {
 public:
  std::optional<Bound> reduce(const Problem& problem, std::span<Lsp> lsps) override {
    // The solver only has to beat the heuristic, whose plan also stands if time runs out.
    std::vector<Lsp> solved(lsps.begin(), lsps.end());
    make_mptf()->reduce(problem, lsps);
    const auto to_beat = added_labels(problem.live, lsps);

    const MergeForest forest(problem, solved);
    try {
      Program program(problem.options);
      StackingModel model(problem, forest, program);
      for (const MergeForest::Piece& piece : forest.all_pieces()) {
        model.enter(piece.groups.front());
      }
      model.keep_budgets();
      const Program::Result result = program.solve(to_beat);
      if (result.values) {
        forest.apply(model.choices(result));
        std::ranges::move(solved, lsps.begin());
      }
      return Bound{std::max(forest.fewest_labels(), static_cast<std::size_t>(result.bound.value_or(0)))};
    } catch (const Program::Abandoned&) {
      return Bound{forest.fewest_labels()};
    }
  }
};

}  // namespace

std::unique_ptr<Reducer> make_exact() { return std::make_unique<Exact>(); }

}  // namespace gmpls
