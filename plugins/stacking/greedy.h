// The loop that the papers' tunnel heuristics share: set up the best of Lemma 1's tunnels, cover what it can, repeat.
// They differ only in what is best.
#pragma once

#include <cstdint>
#include <memory>
#include <utility>

#include "lib/plan/method.h"

namespace gmpls {

/// What a tunnel would do if it were set up now. Merged LSPs count as one, since they take one label.
struct TunnelWorth {
  /// The labels that it saves, less those that it takes.
  std::int64_t profit = 0;
  /// In labels, from where it first pays to enter it.
  std::int64_t length = 0;
  /// The groups that it covers there.
  std::int64_t width = 0;
};

/// The highest goes first.
using TunnelRank = std::pair<std::int64_t, std::int64_t>;
using RankTunnel = TunnelRank (*)(const TunnelWorth&);

std::unique_ptr<Reducer> greedy_reducer(RankTunnel rank);

}  // namespace gmpls
