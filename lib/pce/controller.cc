#include "lib/pce/controller.h"

#include <utility>

#include "lib/pce/lifecycle.h"
#include "lib/pce/peers.h"
#include "lib/pce/registration.h"
#include "lib/pce/repairs.h"
#include "lib/pce/settle.h"
#include "lib/pce/storing.h"

namespace gmpls::pce {

Controller::Controller(const Registry& registry, Settings settings, Store& store, Memory memory, TimePoint now)
    : state_(registry, std::move(settings), store) {
  state_.now = now;
  recall(state_, std::move(memory));
}

State& Controller::at(TimePoint now) {
  state_.now = now;
  follow_te_database(state_);
  return state_;
}

std::optional<std::string> Controller::receive(const std::string& node, control::Report report, TimePoint now) {
  state_.now = now;
  return receive_report(state_, node, std::move(report));
}

void Controller::disconnected(const std::string& node, TimePoint now) {
  state_.now = now;
  if (const auto peer = state_.peers.find(node); peer != state_.peers.end()) {
    node_lost(state_, peer->second, "its daemon is not connected to the PCE");
  }
}

void Controller::advance(TimePoint now) {
  at(now);
  run_beat(state_);
  do {
    run_timers(state_);
    for (const auto& batch_step : std::exchange(state_.batch_steps, {})) {
      batch_step();
    }
    // Settle every LSP that can be settled first, so that one commit stores all their changes.
    while (!state_.runnable.empty()) {
      settle_records(state_);
    }
    run_repairs(state_);
    store_changes(state_);
  } while (!state_.unsaved.empty() || !state_.runnable.empty() || !state_.batch_steps.empty() ||
           (!state_.timers.empty() && state_.timers.begin()->first <= now));
  std::erase_if(state_.watchers, [](const auto& is_done) { return is_done(); });
}

void Controller::finished(TimePoint now) {
  state_.now = now;
  begin_rest(state_);
}

TimePoint Controller::next_deadline() const {
  return std::min({state_.timers.empty() ? never : state_.timers.begin()->first, state_.repairs.next_pass,
                   state_.next_beat, state_.next_store});
}

std::vector<std::pair<std::string, std::deque<control::Command>>> Controller::take_commands() {
  std::vector<std::pair<std::string, std::deque<control::Command>>> all;
  // A vector that grows would copy each deque.
  all.reserve(std::ranges::count_if(state_.peers, [](const auto& it) { return !it.second.outbox.empty(); }));
  for (auto& [name, peer] : state_.peers) {
    if (!peer.outbox.empty()) {
      all.emplace_back(name, std::exchange(peer.outbox, {}));
    }
  }
  return all;
}

}  // namespace gmpls::pce
