// Work on many LSPs at once. Planning takes long, so it is done on a copy of the network, on any thread; the result
// is then booked against the live network, which may have moved on, so nothing can be overbooked.
#pragma once

#include "lib/pce/requests.h"
#include "lib/plan/problem.h"
#include "lib/plan/reoptimise.h"

namespace gmpls::pce {

struct Snapshot {
  std::shared_ptr<const Topology> topology;
  /// Those that are up, at rest and free of affinities are movable.
  RunningNetwork running;
  std::map<std::string, std::uint32_t> versions;
};

Snapshot take_snapshot(const State& state);

/// Takes from `demands` those that the network was asked to carry before, and returns their number. Throws InputError
/// if a name belongs to a different LSP.
std::size_t drop_repeats(const State& state, std::vector<Demand>& demands, std::uint64_t origin);
/// The same for the same demands, whatever the ids of their nodes.
std::uint64_t digest(const Network& network, const std::vector<Demand>& demands);

/// Touches no live state. Throws InputError.
Plan plan_beside(const Snapshot& snapshot, const Registry& registry, std::string_view method,
                 std::vector<Demand> demands, PlanOptions options);

struct BatchResult {
  std::size_t total = 0;
  std::size_t succeeded = 0;
  /// Names and causes.
  std::vector<std::pair<std::string, std::string>> failures;

  bool complete() const { return succeeded + failures.size() == total; }
};

/// Hears of each LSP that is done, and at least once.
using BatchProgress = std::function<void(const BatchResult&)>;

/// Each throws InputError if the topology is no longer that of the snapshot.
void install_plan(State& state, const Snapshot& snapshot, Plan plan, Install install, std::uint64_t origin, bool wait,
                  BatchProgress progress);
/// One round after another.
void make_moves(State& state, Snapshot snapshot, std::vector<std::vector<Lsp>> rounds, BatchProgress progress);

/// Throws InputError, and deletes nothing, if a name is unknown.
void delete_lsps(State& state, std::vector<std::string> names, bool wait, BatchProgress progress);

}  // namespace gmpls::pce
