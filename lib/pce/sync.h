// `apply --sync`: makes the LSPs that `apply` has set up match a new list of demands. Those that `lsp add` made are
// left alone.
//
// A named demand is matched to the LSP of that name. Unnamed demands are matched by their ends: the total bandwidth
// between two ends is compared with that of the LSPs which were named after those ends.
#pragma once

#include "lib/pce/batch.h"

namespace gmpls::pce {

struct Difference {
  struct Changed {
    control::Change change;
    /// Such as "bandwidth from 1M to 2M".
    std::string what;
  };

  std::vector<std::string> deleted;
  /// Those that shrink come first, since they make room for the rest.
  std::vector<Changed> changed;
  std::vector<Demand> added;
  std::vector<std::string> unchanged;
};

/// Throws InputError if a demand is wrong, or its name belongs to a different LSP that no plan made.
Difference difference_from(const State& state, const std::vector<Demand>& demands);

/// Makes the deletions and then the changes, and leaves the additions to a plan. What stays is marked with `origin`.
/// No other plan starts until `done` has been called.
void reconcile(State& state, const Difference& difference, std::uint64_t origin,
               std::function<void(const BatchResult&)> done);

/// How many unnamed demands join ends that already have LSPs from a different list. A plain `apply` would set those up
/// a second time, so it warns.
std::size_t count_doubled(const State& state, const std::vector<Demand>& demands, std::uint64_t origin);

}  // namespace gmpls::pce
