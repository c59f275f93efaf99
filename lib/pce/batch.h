// Work on many LSPs at once. Planning takes long, so it is done on a copy of the network, on any thread; the result
// is then booked against the live network, which may have moved on, so nothing can be overbooked.
#pragma once

#include "lib/pce/requests.h"
#include "lib/plan/problem.h"
#include "lib/plan/reoptimise.h"

namespace gmpls::pce {

struct Snapshot {
  /// A copy of the TE database, whose network has the rules that the plan must keep.
  std::shared_ptr<const TeDatabase> te;
  RunningNetwork running;
};

/// For planning new LSPs under `limits`. The existing LSPs are fixed.
Snapshot take_snapshot(const State& state, const control::RouteLimits& limits = {});
/// For reoptimising. An LSP may be moved, or brought up, if no change to it is under way and it has no affinities and
/// no given depths. If `only` has names, only those LSPs may. A plan has one bound of each kind, so it takes the
/// tightest of `limits` and the movable LSPs' own. Throws InputError for an unknown name.
Snapshot take_snapshot_for_moves(const State& state, const control::RouteLimits& limits = {},
                                 const std::set<std::string>& only = {});

struct Repeats {
  std::size_t carried = 0;
  /// The LSPs of repeated demands that are not carrying traffic, with the reason.
  std::vector<std::pair<std::string, Failure>> down;
};

/// Removes from `demands` those that already have an LSP from an earlier request. `origin` is their `digest`. Throws
/// InputError if a name belongs to a different LSP.
Repeats drop_repeats(const State& state, std::vector<Demand>& demands, std::uint64_t origin);
/// Why an existing LSP does not carry its traffic. Nothing if it does, or is about to.
std::optional<Failure> shortfall_of(const State& state, const Record& record);
std::vector<std::string> names_of(const Network& network, const std::vector<NodeId>& nodes);
/// A hash of the demands, by which a repeated `apply` is recognised. It does not depend on the ids of nodes.
std::uint64_t digest(const Network& network, const std::vector<Demand>& demands);

/// Plans the demands around the snapshot's LSPs. It touches no live state, so any thread may call it. Throws
/// InputError.
Plan plan_beside(const Snapshot& snapshot, const Registry& registry, std::string_view method,
                 std::vector<Demand> demands, PlanOptions options);

struct BatchResult {
  std::size_t total = 0;
  std::size_t succeeded = 0;
  /// By name.
  std::vector<std::pair<std::string, Failure>> failures;

  void count(const std::string& name, const std::optional<Failure>& failure);
  bool complete() const { return succeeded + failures.size() == total; }
};

/// Called as each LSP finishes, and at least once even for an empty batch.
using BatchProgress = std::function<void(const BatchResult&)>;

/// Sets up the plan's LSPs. Each one's request is `pattern`, with the name, ends and bandwidth from the plan.
void install_plan(State& state, const Snapshot& snapshot, Plan plan, Request pattern, std::uint64_t origin, bool wait,
                  BatchProgress progress);
/// Moves LSPs to their new routes, one round after another. If some moves fail, and the network is then worse for
/// `objective` than at the start, the moves that succeeded are undone.
void make_moves(State& state, const Snapshot& snapshot, std::vector<std::vector<Lsp>> rounds, std::string method,
                Objective objective, BatchProgress progress);

/// An invalid change is counted as a failure of that LSP, and does not throw.
void change_lsps(State& state, std::vector<control::Change> changes, BatchProgress progress);

enum class Removal : std::uint8_t { stored, done, forced };

/// Throws InputError, and deletes nothing, if a name is unknown.
void delete_lsps(State& state, std::vector<std::string> names, Removal until, BatchProgress progress);

/// Translates an LSP from a snapshot's node and link ids to the live network's. Nothing if a node or link has gone.
std::optional<Lsp> carried_over(Lsp lsp, const TeDatabase& from, const TeDatabase& to);

}  // namespace gmpls::pce
