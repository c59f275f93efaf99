// One worker's search. A move takes some commodities out and places each again at least cost, under prices that are
// drawn afresh. Annealing decides whether it stands.
//
// To lower the deepest stack or the fullest node, it squeezes: it sets a limit below the best plan's, lets banks
// overfill, and works the excess away. It does the same to carry what is blocked.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "plugins/optimiser/placer.h"
#include "plugins/optimiser/ruin.h"

namespace gmpls::optimiser {

/// A plan within every limit.
struct Found {
  Draft draft;
  Score score;
};

/// One run of the annealer, from hot to cold.
struct Round {
  /// How many moves it makes. If it `fills_time`, the clock ends it instead, and this is only an estimate.
  std::uint64_t moves = 0;
  bool fills_time = false;
  /// It starts cool, to improve the best plan in its details.
  bool polishes = false;
  /// The part of its time that has passed. At one or more, the round ends at once.
  std::function<double()> time_used;
  /// Called now and then.
  std::function<void()> heartbeat;
};

class Annealer {
 public:
  /// Annealers of different streams make different choices.
  Annealer(const Terrain& terrain, Found start, std::uint64_t stream);

  /// Places every commodity afresh, one after another.
  void construct(const Round& round);
  /// Starts from the best plan.
  void anneal(const Round& round);
  void adopt(const Found& found) { best_ = found; }

  const Found& best() const { return best_; }
  std::uint64_t moves() const { return moves_; }

 private:
  struct Goal {
    Depth stack_limit = max_depth;
    std::uint32_t node_limit = no_limit;
    bool may_overfill = false;
    bool may_overload = false;
    bool operator==(const Goal&) const = default;
  };

  bool blocks_needlessly() const { return best_.score.blocked > terrain_.hopeless; }
  Goal kept_goal() const;
  std::optional<Goal> harder_goal() const;
  void load_best();
  bool is_misfit(CommodityId commodity, const Part& part) const;
  void pursue(const Goal& goal, const Round& round);
  double used(const Round& round) const;
  void squeeze(const Round& round, double until);
  void cool(const Round& round);
  void move(const Round& round, double temperature);
  /// Takes the commodities out, and the bypasses that only they needed.
  void take_out(std::span<const CommodityId> commodities);
  bool place_again(double ceiling);
  void keep_move();
  void undo_move();
  Terms draw_terms();
  bool stretch_is_bounded() const;
  float label_weight() const;
  double energy() const;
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
  /// What the present move has changed, and the parts that each had before.
  std::vector<CommodityId> moved_;
  std::vector<Parts> removed_;
  /// The mean bandwidth of a demand, in bit/s.
  double mean_bandwidth_ = 1;
  std::uint64_t moves_ = 0;
  std::uint64_t round_start_ = 0;
  /// Counts rounds, which are bold and cautious in turn. It starts at the stream's number, so that workers differ.
  std::uint64_t turn_ = 0;
};

}  // namespace gmpls::optimiser
