// One worker's search. A move takes some commodities out and places each again at least cost, under prices that are
// drawn afresh. Annealing decides whether it stands.
//
// To lower the deepest stack or the fullest node, it imposes a limit below the best plan's, lets banks overfill, and
// works the excess away. It does the same to carry what the budgets block.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "plugins/optimiser/placer.h"
#include "plugins/optimiser/ruin.h"

namespace gmpls::optimiser {

/// A plan within every limit.
struct Found {
  Draft draft;
  Score score;
};

/// How long a round of annealing lasts.
struct Round {
  std::uint64_t moves = 0;
  /// The part of the round's time that has passed, if it has a time. At one or more, the round ends at once.
  std::function<double()> time_used;
  /// Hears of the best plan now and then.
  std::function<void(const Progress&)> report;
};

class Annealer {
 public:
  Annealer(const Terrain& terrain, Found start, std::uint64_t stream);

  /// Places every commodity afresh, one after another.
  void construct(const Round& round);
  void anneal(const Round& round);
  void adopt(const Found& found) { best_ = found; }

  const Found& best() const { return best_; }
  std::uint64_t moves() const { return moves_; }

 private:
  struct Goal {
    Depth stack_limit = max_depth;
    std::uint32_t node_limit = no_limit;
    bool may_overfill = false;
    bool operator==(const Goal&) const = default;
  };

  Goal kept_goal() const;
  std::optional<Goal> harder_goal(bool bold) const;
  void load(const Draft& draft);
  void pursue(const Goal& goal, const Round& round);
  void run(const Round& round, double from, double to, bool squeeze);
  void move(double temperature);
  Terms draw_terms();
  double energy() const;
  double excess_detours() const;
  void touch(CommodityId commodity);
  bool record();

  const Terrain& terrain_;
  Objective objective_;
  Random random_;
  Layout layout_;
  Placer placer_;
  Ruin ruin_;
  Goal goal_;
  Found best_;
  /// The commodities whose parts may differ from the best plan's.
  std::vector<CommodityId> touched_;
  std::vector<bool> is_touched_;
  std::vector<Parts> removed_;
  double mean_bandwidth_ = 1;
  std::uint64_t moves_ = 0;
  std::uint64_t rounds_ = 0;
  std::uint64_t round_start_ = 0;
};

}  // namespace gmpls::optimiser
