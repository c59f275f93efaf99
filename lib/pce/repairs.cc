#include "lib/pce/repairs.h"

#include <algorithm>
#include <utility>

#include "lib/pce/companions.h"
#include "lib/pce/health.h"
#include "lib/pce/tending.h"

namespace gmpls::pce {
namespace {

constexpr std::chrono::microseconds rest_per_look{5};
constexpr std::chrono::milliseconds first_rest_after_refusals{100};

bool may_go_home(const State& state, const Record& record) {
  const Path& path = record.working;
  return path.home && !home_obstacle(state, record.request, path);
}

bool is_home_refused(const State& state, const Record& record) {
  const Path& path = record.working;
  const auto home = path.setbacks ? home_lsp(state, record.request, path) : std::nullopt;
  return home && std::ranges::count(path.setbacks->refused, links_of(*home)) > 0;
}

/// Those that wait, with the most deserving first.
std::vector<Record*> waiting_in_order(Pass& pass) {
  const State& state = pass.state;
  // Traffic that has no path comes before protection. Of equal priority, those that can go home come first, since their
  // homes all fit together, and then the widest.
  using Rank = std::tuple<bool, std::uint8_t, bool, std::int64_t>;
  std::vector<std::pair<Rank, Record*>> ranked;
  for (const std::string& name : state.repairs.waiting) {
    if (Record& record = pass.state.records.at(name); pass.may_move(record)) {
      const Request& request = record.request;
      const bool is_homeless = !may_go_home(state, record);
      ranked.emplace_back(Rank(is_companion(record) || is_up(state, record), request.options.setup_priority,
                               is_homeless, -request.bandwidth.bps),
                          &record);
    }
  }
  std::ranges::stable_sort(ranked, {}, &std::pair<Rank, Record*>::first);
  std::vector<Record*> queue;
  std::ranges::transform(ranked, std::back_inserter(queue), &std::pair<Rank, Record*>::second);
  return queue;
}

void reroute_waiting(Pass& pass) {
  State& state = pass.state;
  for (Record* record : waiting_in_order(pass)) {
    if (pass.is_full()) {
      return;
    }
    // A companion may have been started already, together with the LSP that it protects.
    if (!record->working.is_at_rest()) {
      continue;
    }
    Path& path = record->working;
    Placing placed = place_by_priority(state, *record, record->request, [&] { return find_room(state, *record); });
    if (placed) {
      state.log(*record, "rerouting");
      launch(state, *record, path, std::move(*placed), Purpose::detour);
    } else if (placed.error().cause == Cause::refused) {
      start_routes_afresh(pass, path);
    } else if (!make_way_for(pass, *record)) {
      if (placed.error().cause == Cause::no_room) {
        pass.rest += rest_per_search;
        pass.starved.push_back(record);
      }
      // The routes that were passed over may have room by now.
      if (path.setbacks && !path.setbacks->refused.empty()) {
        start_routes_afresh(pass, path);
      }
      state.log(*record, "no room: " + to_string(placed.error()));
      path.trouble = std::move(placed.error());
    }
  }
}

void rest_until(Repairs& repairs, TimePoint end) {
  repairs.earliest_pass = end;
  repairs.next_pass = std::max(repairs.next_pass, end);
}

}  // namespace

bool Pass::is_full() const { return state.last_instance - instances_before >= state.settings.moves_per_pass; }

bool Pass::may_move(Record& record) {
  rest += rest_per_look;
  if (record.standing != Record::Standing::kept || record.errand || !record.working.is_at_rest()) {
    return false;
  }
  if (record.working.retry_after() > state.now) {
    again_at(record.working.retry_after());
    return false;
  }
  return true;
}

void start_routes_afresh(Pass& pass, Path& path) {
  // The path may have no setbacks of its own, if the refused routes were a companion's.
  if (!path.setbacks) {
    path.setbacks.emplace();
  }
  path.setbacks->refused.clear();
  path.setbacks->retry_after = std::max(path.setbacks->retry_after, pass.state.now + first_rest_after_refusals);
  pass.again_at(path.setbacks->retry_after);
}

bool make_way_for(Pass& pass, const Record& standby) {
  State& state = pass.state;
  Record* record = is_standby(standby) ? partner_record(state, standby.request) : nullptr;
  if (record == nullptr || record->working.current() == nullptr || !record->request.route.empty() ||
      !pass.may_move(*record)) {
    return false;
  }
  pass.rest += rest_per_search;
  Placing placed = place_pair(state, record->request, record->working);
  if (placed) {
    state.log(*record, "moving, to make way for a standby");
    launch(state, *record, record->working, std::move(*placed), Purpose::detour);
  }
  return placed.has_value();
}

Placing find_room(State& state, const Record& record) {
  const Request& request = record.request;
  const Path& path = record.working;
  if (may_go_home(state, record) && !is_home_refused(state, record)) {
    if (Placing placed = place_at_home(state, request, path)) {
      return placed;
    }
  }
  Placing placed = place_anew(state, request, path, Leaves::as_many_as_can_be);
  // An unprotected LSP is better than none. It is shown as at risk until it has its standby or bypasses.
  if (!placed && protection_of(record).kind != Protect::none && !is_companion(record)) {
    const Record* standby = partner_record(state, request);
    if (standby == nullptr || live_instance(standby->working) == nullptr) {
      return place_alone(state, request, path, Leaves::all);
    }
  }
  return placed;
}

void run_repairs(State& state) {
  Repairs& repairs = state.repairs;
  if (state.now < repairs.next_pass) {
    return;
  }
  repairs.next_pass = never;
  repairs.pending = false;
  Pass pass{state};
  const ProtectedLsps& protected_lsps = state.protected_lsps;
  if (std::exchange(repairs.bypasses, false)) {
    sweep_bypasses(state);
    pass.rest += rest_per_look * protected_lsps.local.size();
  }
  pass.rest += rest_per_look * protected_lsps.awaiting.size();
  wake_awaiting(state);
  reroute_waiting(pass);
  for (const auto stage : {move_misplaced, return_displaced}) {
    if (!pass.is_full()) {
      stage(pass);
    }
  }
  if (pass.is_full()) {
    repairs.pending = true;
    pass.again_at(state.now);
  }
  repairs.next_pass = std::min(pass.next, repairs.next_pass);
  repairs.rest_owed = pass.rest;
  rest_until(repairs, state.now + pass.rest);
}

void begin_rest(State& state) {
  if (const auto rest = std::exchange(state.repairs.rest_owed, std::nullopt)) {
    rest_until(state.repairs, state.now + *rest);
  }
}

}  // namespace gmpls::pce
