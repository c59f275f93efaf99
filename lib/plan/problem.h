#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "lib/network/route_bounds.h"
#include "lib/plan/occupancy.h"

namespace gmpls {

using Seconds = std::chrono::duration<double>;

/// What to make as small as possible, once as much as possible is carried.
enum class Objective : std::uint8_t { labels, stack, node_labels };

std::string_view to_string(Objective objective);
/// Reads labels, stack or node-labels. Throws InputError.
Objective parse_objective(std::string_view text);

/// The best plan that a search has so far.
struct Progress {
  std::size_t labels = 0;
  std::size_t max_stack = 0;
  std::size_t max_node_labels = 0;
  std::size_t blocked = 0;
  std::uint64_t iterations = 0;
};

/// What the calling program lends to a method. Any of the functions may be empty.
struct Runtime {
  /// The time since planning began. Without it a time limit has no effect. Called from any worker.
  std::function<Seconds()> elapsed;
  /// True once the method should return the best that it has. Called from any worker.
  std::function<bool()> interrupted;
  /// Called from the thread that asked for the plan.
  std::function<void(const Progress&)> progress;
  /// Runs the task for each number below the count, perhaps at once, and returns when all are done.
  std::function<void(std::size_t, const std::function<void(std::size_t)>&)> parallel_for;
  /// How many tasks `parallel_for` can run at once.
  std::size_t workers = 1;
};

struct PlanOptions {
  Objective minimise = Objective::labels;
  /// Takes the place of the rules' own, for this plan.
  std::optional<double> max_stretch;
  std::uint64_t seed = 1;
  std::optional<Seconds> time_limit;
  /// The length of a search, for a result that does not depend on the machine.
  std::optional<std::uint64_t> iterations;
  Runtime runtime;

  /// Whether the time is up or the caller has interrupted.
  bool should_stop() const;
  /// The most hops that `max_stretch` allows where `fewest` are needed. Problem::bounds knows of every bound.
  std::uint32_t hop_limit(std::uint32_t fewest) const;
};

struct Problem {
  /// The LSPs that are already there and stay as they are. Their entries can be shared. A method may place LSPs in
  /// it to try them, and leaves it as it was, so nothing else may use it meanwhile.
  Occupancy& live;
  std::vector<Demand> demands;
  /// Fibres that no new LSP may cross. For a node that is down, list the fibres that enter and leave it.
  std::vector<LinkId> unusable;
  PlanOptions options;
  /// Empty, or for each demand the hops that carry it today, if any. A search may start from there.
  std::vector<std::vector<Hop>> start;
  /// Fibres that are up, but that no new LSP may cross. Unlike `unusable` ones, they count when a route is held
  /// against the fastest or the shortest.
  std::vector<LinkId> avoided;

  const Network& network() const { return live.network(); }
  /// Both `unusable` and `avoided`.
  std::vector<LinkId> closed() const;
  RouteBounds bounds() const { return RouteBounds(network(), unusable, options.max_stretch); }
};

}  // namespace gmpls
