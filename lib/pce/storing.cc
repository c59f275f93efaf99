#include "lib/pce/storing.h"

#include <utility>

#include "lib/pce/companions.h"
#include "lib/pce/errands.h"
#include "lib/pce/lifecycle.h"
#include "lib/pce/registration.h"

namespace gmpls::pce {
namespace {

constexpr std::chrono::seconds store_retry{1};

void merge(Unsaved& into, Unsaved more) {
  into.lsps.insert(into.lsps.end(), more.lsps.begin(), more.lsps.end());
  into.nodes.merge(more.nodes);
  into.debts.merge(more.debts);
  into.drains = into.drains || more.drains;
}

void stored(State& state, Record& record) {
  for (const auto& instance : record.working.instances) {
    feed(state, *instance, Input::stored);
  }
  if (!record.errand) {
    return;
  }
  Errand& errand = *record.errand;
  if (errand.stage == Errand::Stage::unstored) {
    errand.stage = Errand::Stage::working;
  }
  if (errand.stage == Errand::Stage::working) {
    std::erase_if(errand.waiting, [&](const Completion& completion) {
      if (!completion.wait) {
        record.standing = errand.removes() ? record.standing : Record::Standing::kept;
        completion.done(std::nullopt);
      }
      return !completion.wait;
    });
  }
}

/// Takes back what could not be stored. No node has heard of it.
void not_stored(State& state, Record& record, const Failure& failure) {
  for (const auto& instance : record.working.instances) {
    if (instance->phase == Phase::storing) {
      instance->note_trouble(failure);
      feed(state, *instance, Input::withdraw);
    }
  }
  if (!record.errand || record.errand->stage != Errand::Stage::unstored) {
    return;
  }
  if (record.errand->removes()) {
    record.standing = Record::Standing::kept;
  }
  conclude(state, record, failure);
}

Changes changes_beside_lsps(const State& state, const Unsaved& unsaved) {
  Changes changes{.last_instance = state.last_instance, .drained = state.drained};
  for (const std::string& name : unsaved.nodes) {
    const auto node = state.network().find_node(name);
    if (node && !state.te.is_forgotten(*node)) {
      changes.nodes.push_back(&state.peers.at(name).config);
    } else {
      changes.forgotten_nodes.push_back(name);
    }
  }
  for (const auto& [number, node] : unsaved.debts) {
    const auto peer = state.peers.find(node);
    if (peer != state.peers.end() && peer->second.debts.contains(number)) {
      changes.debts.emplace_back(number, &peer->second.debts.at(number));
    } else {
      changes.paid_debts.push_back(number);
    }
  }
  const std::uint64_t unstored = state.now < state.events_rest_until ? 0 : state.events_logged - state.events_stored;
  const std::size_t fresh = std::min<std::uint64_t>(unstored, state.events.size());
  for (std::size_t age = 0; age < fresh; ++age) {
    changes.events.emplace_back(state.events_logged - age, &state.events[state.events.size() - 1 - age]);
  }
  return changes;
}

/// In a flood of events, each commit would write the whole list anew. So after many, the store is given a rest from
/// them.
void note_events_stored(State& state, std::size_t count) {
  constexpr std::size_t flood = 200;
  if (count > 0) {
    state.events_stored = state.events_logged;
  }
  if (count >= flood) {
    state.events_rest_until = state.now + std::chrono::seconds(1);
  }
  state.next_store = state.events_stored == state.events_logged ? never : state.events_rest_until;
}

void recall_events(State& state, std::map<std::uint64_t, NetworkEvent>& events) {
  for (auto& [number, event] : events) {
    if (Record* record = event.of_lsp ? state.find(event.subject) : nullptr) {
      record->events.add(event.time, event.text);
    }
    state.events.push_back(std::move(event));
    state.events_logged = state.events_stored = number;
  }
  for (auto& [name, record] : state.records) {
    record.events.add(state.now, "read from the store");
  }
}

}  // namespace

StoredLsp stored_form(const Record& record) {
  StoredLsp stored{.request = record.request,
                   .home = record.working.home.unboxed(),
                   .deleting = record.standing == Record::Standing::deleting,
                   .origin = record.origin};
  for (const auto& instance : record.working.instances) {
    if (is_held(instance->phase)) {
      stored.instances.push_back(instance->spec);
    }
  }
  if (record.errand) {
    stored.wanted = record.errand->wanted.unboxed();
  }
  return stored;
}

void store_changes(State& state) {
  if (state.unsaved.empty() && state.now < state.next_store) {
    return;
  }
  Unsaved unsaved = std::exchange(state.unsaved, {});
  merge(unsaved, std::exchange(state.overdue, {}));
  std::ranges::sort(unsaved.lsps);
  unsaved.lsps.erase(std::unique(unsaved.lsps.begin(), unsaved.lsps.end()), unsaved.lsps.end());
  Changes changes = changes_beside_lsps(state, unsaved);
  std::vector<Record*> records;
  for (const std::string& name : unsaved.lsps) {
    if (Record* record = state.find(name)) {
      record->unsaved = false;
      records.push_back(record);
      changes.lsps.push_back(record);
    } else {
      changes.erased_lsps.push_back(name);
    }
  }
  const bool was_failing = std::exchange(state.store_fault, state.store.commit(changes)).has_value();
  if (!state.store_fault) {
    note_events_stored(state, changes.events.size());
  }
  // A stored note of deletion is as good as the erasure.
  for (const auto& [done, failure] : std::exchange(state.after_store, {})) {
    done(failure);
  }
  for (Record* record : records) {
    state.wake(*record);
    if (state.store_fault) {
      not_stored(state, *record, {Cause::store_failed, "", *state.store_fault});
    } else {
      stored(state, *record);
    }
  }
  if (state.store_fault) {
    if (!was_failing) {
      state.log("store", *state.store_fault);
    }
    state.overdue = std::move(unsaved);
    state.next_store = state.now + store_retry;
  }
}

void recall(State& state, Memory memory) {
  state.last_instance = std::max(memory.last_instance, state.settings.first_instance - 1);
  for (NodeConfig& node : memory.nodes) {
    state.te.set_rules(node.rules);
    learn_node(state, std::move(node));
  }
  for (const NodeConfig& router : state.settings.routers) {
    Peer& peer = learn_node(state, router);
    peer.router = true;
    peer.absence = "it is an ordinary router";
  }
  follow_te_database(state);
  for (auto& [number, debt] : memory.debts) {
    Peer& peer = state.peers.at(debt.node);
    if (debt.disowned) {
      peer.disowned.insert(*debt.disowned);
    }
    peer.debts[number] = {std::move(debt), {}, true};
    state.last_debt = number;
  }
  for (StoredLsp& stored : memory.lsps) {
    Record& record = state.records[stored.request.name];
    record.request = std::move(stored.request);
    record.origin = stored.origin;
    record.standing = stored.deleting ? Record::Standing::deleting : Record::Standing::kept;
    if (stored.home) {
      record.working.home.emplace({std::move(stored.home->route), stored.home->sharing});
    }
    if (stored.wanted && !stored.deleting) {
      record.errand.emplace(
          {.kind = stored.wanted->egresses == record.request.egresses ? Errand::Kind::change : Errand::Kind::replan,
           .stage = Errand::Stage::working,
           .wanted = stored.wanted,
           .began = state.now});
    }
    if (stored.instances.empty()) {
      record.working.trouble = Failure{Cause::no_route_yet};
    }
    for (LspSpec& spec : stored.instances) {
      take_on(state, record, record.working, std::move(spec));
    }
    index_protection(state, record);
    state.wake(record);
  }
  state.drained = std::move(memory.drained);
  recall_events(state, memory.events);
}

}  // namespace gmpls::pce
