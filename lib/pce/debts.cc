#include "lib/pce/debts.h"

#include <utility>

#include "lib/pce/lifecycle.h"
#include "lib/pce/peers.h"

namespace gmpls::pce {
namespace {

void stop_waiting(State& state, OwedDebt& debt) {
  if (const auto creditor = std::exchange(debt.creditor, {}).lock(); creditor && --creditor->unpaid == 0) {
    feed(state, *creditor, Input::paid);
  }
}

void let_linger(State& state, std::uint64_t number, OwedDebt& debt) {
  if (!std::exchange(debt.lingers, true)) {
    state.unsaved.debts.emplace(number, debt.node);
  }
  stop_waiting(state, debt);
}

bool asks_nothing(const control::Command::Body& command) {
  const auto* signalled = std::get_if<control::RemoveSignalled>(&command);
  return signalled != nullptr && signalled->keys.empty() && !signalled->unreported;
}

/// An ingress removes an LSP by its name, so it has none now, whichever instance the debt was for.
void note_removal(State& state, const std::string& ingress, const std::string& name) {
  Record* record = state.find(name);
  Instance* instance = record != nullptr ? record->working.find(is_carrying) : nullptr;
  if (instance != nullptr && instance->spec.ingress == ingress) {
    instance->reported_down = Failure{Cause::entry_lost, ingress};
    state.wake(*record);
  }
}

/// Those after the ingress that take commands. A route that loops may come back to the ingress.
std::vector<std::string> later_nodes(const State& state, const LspSpec& spec) {
  std::vector<std::string> names;
  for (const NodeId node : state.te.nodes_of(spec)) {
    if (const Peer& peer = state.peer(node); !peer.router && peer.config.name != spec.ingress) {
      names.push_back(peer.config.name);
    }
  }
  return names;
}

}  // namespace

void incur(State& state, Debt debt, Instance* creditor) {
  if (asks_nothing(debt.command)) {
    return;
  }
  Peer& peer = state.peers.at(debt.node);
  const std::uint64_t number = ++state.last_debt;
  OwedDebt& owed = peer.debts.emplace_hint(peer.debts.end(), number, OwedDebt{std::move(debt)})->second;
  if (owed.disowned) {
    peer.disowned.insert(*owed.disowned);
  }
  if (!peer.is_available()) {
    let_linger(state, number, owed);
  } else if (creditor != nullptr) {
    owed.creditor = creditor->weak_from_this();
    ++creditor->unpaid;
  }
  demand_payment(state, peer, number);
}

void incur_after_stop(State& state, Peer& ingress, const std::pair<std::string, InstanceId>& instance,
                      Debt::Sequel debt) {
  const auto stops_it = [&](const auto& owed) { return owed.second.disowned == instance; };
  if (ingress.disowned.contains(instance)) {
    std::ranges::find_if(ingress.debts, stops_it)->second.sequels.push_back(std::move(debt));
  } else {
    incur(state, {std::move(debt.node), std::move(debt.command)});
  }
}

void release(State& state, Instance& instance) {
  const LspSpec& spec = instance.spec;
  const control::Command::Body removal = instance.installer->removal(spec, false);
  if (instance.installer->lingers_at_ingress()) {
    incur(state, {spec.ingress, removal, std::pair(spec.name, spec.instance)}, &instance);
  }
  for (std::string& node : later_nodes(state, spec)) {
    incur(state, {std::move(node), removal}, &instance);
  }
}

void abandon(State& state, Instance& instance) {
  const LspSpec& spec = instance.spec;
  Debt stop{spec.ingress, control::RemoveLsp{spec.name}, std::pair(spec.name, spec.instance)};
  if (instance.installer->lingers_at_ingress()) {
    stop.sequels.push_back({spec.ingress, instance.installer->removal(spec, false)});
  }
  control::Command::Body removal = instance.installer->removal(spec, true);
  if (auto* signalled = std::get_if<control::RemoveSignalled>(&removal); signalled && signalled->keys.empty()) {
    signalled->unreported.emplace(ingress_of(state, instance).config.router_id, spec.name);
  }
  for (std::string& node : later_nodes(state, spec)) {
    // An ingress that returns may signal it again before it hears of its debt.
    stop.sequels.push_back({node, instance.installer->removal(spec, false)});
    incur(state, {std::move(node), removal}, &instance);
  }
  incur(state, std::move(stop), &instance);
}

void demand_payment(State& state, Peer& peer, std::uint64_t number) {
  if (const auto debt = peer.debts.find(number); debt != peer.debts.end()) {
    send(state, peer, debt->second.command, {Ticket::Kind::debt, nullptr, number});
  }
}

void debt_paid(State& state, Peer& peer, std::uint64_t number, std::span<const rsvp::LspKey> torn) {
  auto entry = peer.debts.extract(number);
  if (!entry) {
    return;
  }
  OwedDebt& debt = entry.mapped();
  if (debt.lingers) {
    state.unsaved.debts.emplace(number, debt.node);
  }
  if (debt.disowned) {
    peer.disowned.erase(peer.disowned.find(*debt.disowned));
  }
  if (const auto* removal = std::get_if<control::RemoveLsp>(&debt.command)) {
    note_removal(state, debt.node, removal->name);
  }
  for (auto& [node, command] : debt.sequels) {
    if (auto* signalled = std::get_if<control::RemoveSignalled>(&command)) {
      signalled->keys.insert(signalled->keys.end(), torn.begin(), torn.end());
    }
    if (state.peers.contains(node)) {
      incur(state, {node, std::move(command)});
    }
  }
  stop_waiting(state, debt);
  const std::uint64_t first_unpaid = peer.debts.empty() ? UINT64_MAX : peer.debts.begin()->first;
  while (!peer.queued.empty() && peer.queued.begin()->first < first_unpaid) {
    if (Record* record = state.find(peer.queued.extract(peer.queued.begin()).mapped())) {
      state.wake(*record);
    }
  }
}

void let_debts_linger(State& state, Peer& peer) {
  peer.queued.clear();
  for (auto& [number, debt] : peer.debts) {
    let_linger(state, number, debt);
  }
}

bool has_disowned(const Peer& peer, const std::string& name) {
  const auto first = peer.disowned.lower_bound({name, 0});
  return first != peer.disowned.end() && first->first == name;
}

bool are_debts_paid(State& state, const Instance& instance) {
  for (const NodeId node : state.te.nodes_of(instance.spec)) {
    Peer& peer = state.peer(node);
    if (!peer.debts.empty() && peer.debts.begin()->first <= instance.last_debt) {
      peer.queued.emplace(instance.last_debt, instance.spec.name);
      return false;
    }
  }
  return true;
}

}  // namespace gmpls::pce
