// Takes up the LSPs that are not where they should be, whenever something has been freed or mended.
#pragma once

#include "lib/pce/placing.h"

namespace gmpls::pce {

void run_repairs(State& state);

/// One look at all of them. Each part notes when it wants the next, and what this one cost.
struct Pass {
  /// Whether repairs may start a new instance of the LSP now.
  bool may_move(Record& record);
  void again_at(TimePoint time) { next = std::min(next, time); }

  State& state;
  TimePoint next = never;
  /// The rest that the PCE has earned, so that LSPs which do not fit cannot take all its time.
  Duration rest{};
  /// The LSPs that are down only for want of room, strongest first.
  std::vector<Record*> starved;
};

/// What a search that finds nothing adds to the rest.
inline constexpr std::chrono::microseconds rest_per_search{2000};

/// Once every route of a path was refused they are all worth trying again, after a wait.
void start_routes_afresh(Pass& pass, Path& path);
/// At home if it can be, and else wherever it fits.
Placing find_room(State& state, const Record& record);
/// Moves a working path that leaves its standby no route, if two routes exist. False if nothing has moved.
bool make_way_for(Pass& pass, const Record& standby);
/// Moves LSPs off links that are closed to them, and enough of them off what is over a limit.
void move_misplaced(Pass& pass);
/// Returns displaced LSPs to their homes, and gives trees the leaves that they lack.
void return_displaced(Pass& pass);

}  // namespace gmpls::pce
