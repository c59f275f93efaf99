// Whenever something has been freed or mended, a repair pass retries the LSPs that are down, on a detour, or on a link
// that they should leave.
#pragma once

#include "lib/pce/placing.h"

namespace gmpls::pce {

void run_repairs(State& state);
/// Counts the last pass's rest from now, instead of from that pass's start. A pass that took longer than its rest would
/// otherwise be followed by the next at once, and users would get no answer until the last.
void begin_rest(State& state);

/// The state of one repair pass. Each step notes here when it wants the next pass, and how costly this one was.
struct Pass {
  /// Whether repairs may start a new instance of the LSP now.
  bool may_move(Record& record);
  void again_at(TimePoint time) { next = std::min(next, time); }
  /// It has made as many instances as one pass may.
  bool is_full() const;

  State& state;
  TimePoint next = never;
  /// The pause before the next pass, so that LSPs which never fit cannot take all the PCE's time.
  Duration rest{};
  /// The LSPs that are down only for lack of labels or bandwidth, highest priority first.
  std::vector<Record*> starved;
  InstanceId instances_before = state.last_instance;
};

/// What each failed route search adds to Pass::rest.
inline constexpr std::chrono::microseconds rest_per_search{2000};

/// For a path whose every route has been refused by nodes: forgets the refusals, so all are tried again after a wait.
void start_routes_afresh(Pass& pass, Path& path);
/// Places the LSP on its former route if it can, and otherwise wherever it fits.
Placing find_room(State& state, const Record& record);
/// For a standby that has no disjoint route: moves its working path, if some other pair exists. False if nothing moved.
bool make_way_for(Pass& pass, const Record& standby);
/// Moves LSPs off links that they may not use, and just enough LSPs off any link or node that is over a limit.
void move_misplaced(Pass& pass);
/// Returns rerouted LSPs to their former routes, and reconnects the missing leaves of trees.
void return_displaced(Pass& pass);

}  // namespace gmpls::pce
