#include "lib/pce/reroute.h"

#include <algorithm>
#include <utility>

#include "lib/network/input_error.h"
#include "lib/pce/lifecycle.h"
#include "lib/pce/placing.h"

namespace gmpls::pce {
namespace {

/// The rest that each LSP which still does not fit earns the PCE, so that trying them cannot take all its time.
constexpr std::chrono::milliseconds rest_per_refusal{2};

tl::expected<Placed, std::string> find_room(State& state, Record& record) {
  try {
    return place_by_priority(state, record, record.spec.options.setup_priority,
                             [&] { return place_anew(state, record.spec, ""); });
  } catch (const InputError& error) {
    return tl::unexpected<std::string>(error.what());
  }
}

}  // namespace

void resources_returned(State& state) {
  if (!state.waiting.empty() || !state.unbooked.empty()) {
    state.next_retry = std::min(state.next_retry, std::max(state.now, state.earliest_retry));
  }
}

void reroute_waiting(State& state) {
  if (state.next_retry > state.now || state.clearing > 0) {
    return;
  }
  state.next_retry = never;
  for (const std::string& name : std::set(state.unbooked)) {
    book(state, state.records.at(name));
  }
  std::vector<Record*> queue;
  for (const std::string& name : state.waiting) {
    Record& record = state.records.at(name);
    if (record.retry_after > state.now) {
      state.next_retry = std::min(state.next_retry, record.retry_after);
    } else if (!record.deleting) {
      queue.push_back(&record);
    }
  }
  std::ranges::stable_sort(queue, {}, [](const Record* record) {
    return std::pair(record->spec.options.setup_priority, -record->spec.bandwidth.bps);
  });
  state.earliest_retry = state.now + rest_per_refusal * state.unbooked.size();
  for (Record* record : queue) {
    auto placed = find_room(state, *record);
    if (placed) {
      state.log(*record, "rerouting");
      propose(state, *record, std::move(placed->spec), std::move(placed->placement));
      continue;
    }
    state.earliest_retry += rest_per_refusal;
    state.log(*record, "no room: " + placed.error());
    record->trouble = std::move(placed.error());
  }
}

}  // namespace gmpls::pce
