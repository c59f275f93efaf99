// Work on many LSPs at once. Planning takes long, so it is done on a copy of the network, on any thread; the result
// is then booked against the live network, which may have moved on, so nothing can be overbooked.
#pragma once

#include "lib/pce/requests.h"
#include "lib/plan/problem.h"
#include "lib/plan/reoptimise.h"

namespace gmpls::pce {

struct Snapshot {
  /// Its rules are those to plan under.
  std::shared_ptr<const TeDatabase> te;
  RunningNetwork running;
};

/// For planning new LSPs under `limits`. All that are there stay as they are.
Snapshot take_snapshot(const State& state, const control::RouteLimits& limits = {});
/// For planning them all again. Those that are at rest and free of affinities and given depths may move, or come up.
/// One plan has one bound of each kind, so it takes the tightest of `limits` and of those LSPs' own.
/// If `only` has names, all others stay. Throws InputError if one is unknown.
Snapshot take_snapshot_for_moves(const State& state, const control::RouteLimits& limits = {},
                                 const std::set<std::string>& only = {});

struct Repeats {
  std::size_t carried = 0;
  /// The LSPs of those that are not carried, with the reason.
  std::vector<std::pair<std::string, Failure>> down;
};

/// Takes from `demands` those that the network was asked to carry before. Throws InputError if a name belongs to a
/// different LSP.
Repeats drop_repeats(const State& state, std::vector<Demand>& demands, std::uint64_t origin);
/// Why an LSP that was asked for before does not carry its traffic, unless it does or is about to.
std::optional<Failure> shortfall_of(const State& state, const Record& record);
std::vector<std::string> names_of(const Network& network, const std::vector<NodeId>& nodes);
/// The same for the same demands, whatever the ids of their nodes.
std::uint64_t digest(const Network& network, const std::vector<Demand>& demands);

/// Touches no live state. Throws InputError.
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

/// Hears of each LSP that is done, and at least once.
using BatchProgress = std::function<void(const BatchResult&)>;

/// Each LSP's request is `pattern`, with what the plan says.
void install_plan(State& state, const Snapshot& snapshot, Plan plan, Request pattern, std::uint64_t origin, bool wait,
                  BatchProgress progress);
/// One round after another. If some moves fail, and the network is then worse off for `objective` than it was, the
/// others are taken back.
void make_moves(State& state, const Snapshot& snapshot, std::vector<std::vector<Lsp>> rounds, std::string method,
                Objective objective, BatchProgress progress);

/// A change that is wrong in itself counts as a failure.
void change_lsps(State& state, std::vector<control::Change> changes, BatchProgress progress);

enum class Removal : std::uint8_t { stored, done, forced };

/// Throws InputError, and deletes nothing, if a name is unknown.
void delete_lsps(State& state, std::vector<std::string> names, Removal until, BatchProgress progress);

/// The same LSP under the ids of the live network, if its nodes and links are still there.
std::optional<Lsp> carried_over(Lsp lsp, const TeDatabase& from, const TeDatabase& to);

}  // namespace gmpls::pce
