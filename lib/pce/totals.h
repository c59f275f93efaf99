// The figures that sum over all LSPs. They are kept up to date from the PCE's journal of changes, so reading them costs
// as much as has changed since the last time. Only after a change of the network is every LSP looked at again.
#pragma once

#include <map>

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Counted from what the PCE has booked.
struct Totals {
  std::size_t up = 0;
  /// Of those that are up and ask for protection.
  std::size_t fully_protected = 0;
  std::size_t short_of_protection = 0;
  std::size_t on_standby = 0;
  std::size_t on_bypass = 0;
  /// What the same routes would take with a label for each LSP on each hop.
  std::size_t swap_labels = 0;
  /// The same on shortest routes: what savings are stated against.
  std::size_t shortest_swap_labels = 0;
  std::size_t max_stack = 0;
  std::uint64_t events = 0;
};

class TotalsCounter {
 public:
  /// Always of the same state, and on its thread.
  Totals count(const State& state);

 private:
  /// What one record adds to the totals.
  struct Part {
    bool up = false;
    bool fully_protected = false;
    bool short_of_protection = false;
    bool on_standby = false;
    bool on_bypass = false;
    Depth max_stack = 0;
    std::uint32_t swap_labels = 0;
    NodeId from{};
    /// Empty unless it counts towards `shortest_swap_labels`.
    boost::container::small_vector<NodeId, 1> to;
  };

  static Part part_of(const State& state, const Record& record);
  /// `sign` is 1 or -1. Its shortest route is left to the caller, who can find many at once.
  void add(const Part& part, int sign, std::vector<Demand>& demands);

  Totals totals_;
  NameTable<Part> parts_;
  /// How many parts have each depth as their deepest.
  std::map<Depth, std::size_t> deepest_;
  std::uint64_t seen_ = 0;
};

}  // namespace gmpls::pce
