#include "plugins/stacking/greedy.h"

#include <algorithm>
#include <queue>

#include "plugins/stacking/candidates.h"
#include "plugins/stacking/merge_forest.h"

namespace gmpls {
namespace {

using GroupId = MergeForest::GroupId;
using TunnelId = MergeForest::TunnelId;

/// A slot (a group, and a number of hops in a tunnel) is open until another choice rules it out, and never reopens.
/// So each tunnel's count of groups is kept up to date in time linear in the slots.
class Greedy {
 public:
  Greedy(const MergeForest& forest, RankTunnel rank)
      : forest_(forest),
        tunnels_(forest.tunnels()),
        rank_(rank),
        choices_(forest.groups().size()),
        open_(forest.slot_count(), true),
        gains_(forest.possible_riders()),
        exists_(tunnels_.size()),
        queued_(tunnels_.size()),
        last_turns_(forest.turn_count()) {
    for (GroupId group = 0; group < choices_.size(); ++group) {
      if (forest.groups()[group].height > 0) {
        last_turns_[tunnels_.symbol(forest.tunnel(group, 1))].push_back(group);
      }
    }
    candidate_.resize(tunnels_.size());
    for_each_candidate_tunnel(forest.routes(),
                              [&](const Route& stretch) { candidate_[forest.tunnel_over(stretch)] = true; });
    for (TunnelId id = 1; id < tunnels_.size(); ++id) {
      exists_[id] = forest.is_live(id);
      candidate_[id] = candidate_[id] || exists_[id];
    }
    tunnels_.for_each_longer(SegmentTrie::empty, [&](TunnelId single) { offer_all(single); });
  }

  MergeForest::Choices run() && {
    while (!queue_.empty()) {
      const auto [rank, tunnel] = queue_.top();
      queue_.pop();
      if (rank != queued_[tunnel]) {
        continue;
      }
      queued_[tunnel] = {};
      if (const TunnelWorth now = worth(tunnel); now.profit > 0 && rank_(now) >= rank) {
        set_up(tunnel, now.length);
      } else {
        offer(tunnel, now);
      }
    }
    return std::move(choices_);
  }

 private:
  TunnelWorth worth(TunnelId tunnel) const {
    std::int64_t profit = 0;
    for (TunnelId rest = tunnel; rest != SegmentTrie::empty; rest = tunnels_.tail(rest)) {
      profit += margin(rest);
    }
    TunnelWorth best;
    for (TunnelId rest = tunnel; rest != SegmentTrie::empty; rest = tunnels_.tail(rest)) {
      if (profit >= best.profit) {
        best = {profit, tunnels_.length(rest), gains_[rest]};
      }
      profit -= margin(rest);
    }
    return best;
  }

  std::int64_t margin(TunnelId tunnel) const { return gains_[tunnel] - (exists_[tunnel] ? 0 : 1); }

  void offer(TunnelId tunnel, const TunnelWorth& now) {
    if (now.profit > 0 && rank_(now) > queued_[tunnel]) {
      queue_.emplace(queued_[tunnel] = rank_(now), tunnel);
    }
  }

  /// Offers the candidates that end with this tunnel. `whole` is the profit of all of its tail, and `best` the tail's
  /// worth, so each tunnel's worth takes one step here.
  void offer_all(TunnelId tunnel, std::int64_t whole = 0, TunnelWorth best = {}) {
    whole += margin(tunnel);
    if (whole > best.profit) {
      best = {whole, tunnels_.length(tunnel), gains_[tunnel]};
    }
    if (candidate_[tunnel]) {
      offer(tunnel, best);
    }
    tunnels_.for_each_longer(tunnel, [&](TunnelId longer) { offer_all(longer, whole, best); });
  }

  void set_up(TunnelId tunnel, std::int64_t length) {
    // The tunnel's labels, from its end backwards.
    std::vector<TunnelId> labels;
    for (TunnelId rest = tunnel; rest != SegmentTrie::empty; rest = tunnels_.tail(rest)) {
      if (tunnels_.length(rest) <= length) {
        labels.insert(labels.begin(), rest);
        exists_[rest] = true;
      }
    }
    for (const GroupId group : last_turns_[tunnels_.symbol(labels.front())]) {
      if (open_[forest_.slot(group, 1)]) {
        choose(forest_.groups()[group].next, 0);
        cover(group, 1, labels);
      }
    }
    // The new labels can make other tunnels to the same end worth more.
    offer_all(labels.front());
  }

  void cover(GroupId group, std::uint32_t hops, const std::vector<TunnelId>& labels) {
    choose(group, hops);
    if (hops == labels.size()) {
      return;
    }
    const auto previous = forest_.previous_by(tunnels_.symbol(labels[hops]), group);
    if (previous && open_[forest_.slot(*previous, hops + 1)]) {
      cover(*previous, hops + 1, labels);
    }
  }

  void choose(GroupId group, std::uint32_t hops) {
    const MergeForest::Group& chosen = forest_.groups()[group];
    const auto is_own = [&](std::uint32_t count) {
      return count == 0 || (chosen.ends_unlabelled() && count == chosen.height);
    };
    for (std::uint32_t other = 0; other <= chosen.height; ++other) {
      if (other != hops && !(is_own(other) && is_own(hops))) {
        close(group, other);
      }
    }
    if (hops > 0 && choices_[group] == 0) {
      choices_[group] = hops;
      --gains_[forest_.tunnel(group, hops)];
    }
  }

  void close(GroupId group, std::uint32_t hops) {
    if (!open_[forest_.slot(group, hops)]) {
      return;
    }
    open_[forest_.slot(group, hops)] = false;
    --gains_[forest_.tunnel(group, hops)];
    forest_.for_each_previous(group, [&](GroupId previous) { close(previous, hops + 1); });
  }

  const MergeForest& forest_;
  const SegmentTrie& tunnels_;
  RankTunnel rank_;
  MergeForest::Choices choices_;
  std::vector<bool> open_;
  /// For each tunnel label, the groups that would give up their own label for it.
  std::vector<std::int64_t> gains_;
  std::vector<bool> exists_;
  std::vector<bool> candidate_;
  std::vector<TunnelRank> queued_;
  /// For each turn, the groups that take it.
  std::vector<std::vector<GroupId>> last_turns_;
  std::priority_queue<std::pair<TunnelRank, TunnelId>> queue_;
};

class GreedyReducer : public Reducer {
 public:
  explicit GreedyReducer(RankTunnel rank) : rank_(rank) {}

  std::optional<Bound> reduce(const Problem& problem, std::span<Lsp> lsps) override {
    if (problem.network().rules.stack_limit() > 1) {
      const MergeForest forest(problem, lsps);
      forest.apply(Greedy(forest, rank_).run());
    }
    return std::nullopt;
  }

 private:
  RankTunnel rank_;
};

}  // namespace

std::unique_ptr<Reducer> greedy_reducer(RankTunnel rank) { return std::make_unique<GreedyReducer>(rank); }

}  // namespace gmpls
