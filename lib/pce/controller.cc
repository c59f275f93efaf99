#include "lib/pce/controller.h"

#include <utility>

#include "lib/pce/lifecycle.h"
#include "lib/pce/registration.h"
#include "lib/pce/reroute.h"

namespace gmpls::pce {

Controller::Controller(const Registry& registry, Settings settings, Store& store, Memory memory, TimePoint now)
    : state_(registry, std::move(settings), store) {
  for (const NodeConfig& node : memory.nodes) {
    state_.peers[node.name].config = node;
  }
  for (const NodeConfig& router : state_.settings.routers) {
    state_.peers[router.name] = {.config = router, .router = true, .absence = "it is an ordinary router"};
  }
  for (StoredLsp& stored : memory.lsps) {
    Record& record = state_.records[stored.spec.name];
    static_cast<StoredLsp&>(record) = std::move(stored);
    record.kept = true;
    record.last_version = record.next.value_or(record.spec).version;
    record.events.add(now, "read from the store");
    state_.wake(record);
    if (!record.installed && !record.next) {
      record.trouble = "it had no route when the PCE stopped";
      state_.waiting.insert(record.spec.name);
    }
  }
  state_.topology_stale = true;
  at(now);
}

State& Controller::at(TimePoint now) {
  state_.now = now;
  refresh_topology(state_);
  return state_;
}

std::optional<std::string> Controller::receive(const std::string& node, control::Report report, TimePoint now) {
  state_.now = now;
  return receive_report(state_, node, std::move(report));
}

void Controller::disconnected(const std::string& node, TimePoint now) {
  state_.now = now;
  node_lost(state_, node, "its daemon is not connected to the PCE");
}

void Controller::advance(TimePoint now) {
  at(now);
  do {
    while (!state_.timers.empty() && state_.timers.begin()->first <= now) {
      state_.timers.extract(state_.timers.begin()).mapped()();
    }
    run_records(state_);
    reroute_waiting(state_);
  } while (!state_.dirty.empty() || !state_.runnable.empty() ||
           (!state_.timers.empty() && state_.timers.begin()->first <= now));
}

TimePoint Controller::next_deadline() const {
  return std::min(state_.timers.empty() ? never : state_.timers.begin()->first,
                  state_.clearing > 0 ? never : state_.next_retry);
}

std::vector<std::pair<std::string, std::deque<control::Command>>> Controller::take_commands() {
  std::vector<std::pair<std::string, std::deque<control::Command>>> all;
  for (auto& [name, peer] : state_.peers) {
    if (!peer.outbox.empty()) {
      all.emplace_back(name, std::exchange(peer.outbox, {}));
    }
  }
  return all;
}

}  // namespace gmpls::pce
