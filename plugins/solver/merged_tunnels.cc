#include "plugins/solver/merged_tunnels.h"

#include <algorithm>

#include "plugins/methods.h"

namespace gmpls {
namespace {

/// LSPs that come to one group may ride differently. All follow one of them, which takes no label that was not taken.
MergeForest::Choices choices_of(const MergeForest& forest, const std::vector<Ride>& rides,
                                const Program::Result& result) {
  const auto& pieces = forest.all_pieces();
  std::vector<std::vector<std::uint32_t>> tunnel_hops;
  tunnel_hops.reserve(pieces.size());
  for (const MergeForest::Piece& piece : pieces) {
    tunnel_hops.emplace_back(piece.groups.size());
  }
  for (const Ride& ride : rides) {
    if (result.is_set(ride.taken)) {
      tunnel_hops[ride.piece][ride.first] = ride.exit - ride.first;
    }
  }
  MergeForest::Choices choices(forest.groups().size());
  for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
    for (std::size_t hop = 0; hop < tunnel_hops[piece].size(); hop += tunnel_hops[piece][hop] + 1) {
      std::uint32_t& choice = choices[pieces[piece].groups[hop]];
      choice = std::max(choice, tunnel_hops[piece][hop]);
    }
  }
  return choices;
}

class MergedTunnelReducer : public Reducer {
 public:
  explicit MergedTunnelReducer(MergedTunnelModel model) : model_(model) {}

  std::optional<Bound> reduce(const Problem& problem, std::span<Lsp> lsps) override {
    if (problem.network().rules.stack_limit() < 2) {
      return std::nullopt;
    }
    std::vector<Lsp> solved(lsps.begin(), lsps.end());
    const MergeForest forest(problem, solved);
    std::vector<Ride> rides;
    const Program::Result result = [&]() -> Program::Result {
      try {
        Program program(problem.options);
        rides = model_(forest, program);
        return program.solve();
      } catch (const Program::Abandoned&) {
        return {};
      }
    }();
    Bound bound{forest.fewest_labels()};
    if (!result.values) {
      make_mptf()->reduce(problem, lsps);
      return bound;
    }
    double unreduced = 0;
    for (const MergeForest::Piece& piece : forest.all_pieces()) {
      unreduced += static_cast<double>(piece.groups.size() - (forest.needs_label(piece.groups.back()) ? 0 : 1));
    }
    bound.model = {static_cast<std::size_t>(unreduced + result.objective),
                   static_cast<std::size_t>(std::max(0.0, unreduced + *result.bound))};
    forest.apply(choices_of(forest, rides, result));
    std::ranges::move(solved, lsps.begin());
    return bound;
  }

 private:
  MergedTunnelModel model_;
};

}  // namespace

std::unique_ptr<Reducer> merged_tunnel_reducer(MergedTunnelModel model) {
  return std::make_unique<MergedTunnelReducer>(model);
}

}  // namespace gmpls
