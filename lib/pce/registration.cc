#include "lib/pce/registration.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "lib/base/overloaded.h"
#include "lib/pce/companions.h"
#include "lib/pce/debts.h"
#include "lib/pce/health.h"
#include "lib/pce/igp.h"
#include "lib/pce/lifecycle.h"
#include "lib/pce/peers.h"
#include "lib/pce/requests.h"
#include "lib/pce/upkeep.h"

namespace gmpls::pce {
namespace {

void start_new_books(State& state) {
  for (auto& [name, record] : state.records) {
    for (const auto& instance : record.working.instances) {
      instance->booking.reset();
    }
  }
  state.books = std::make_unique<Books>(state.network());
  state.te_changed = true;
}

std::optional<std::string> begin_registration(State& state, control::Registering start) {
  const std::string name = start.config.name;
  for (const auto& [other_name, other] : state.peers) {
    if (other_name == name && is_listed_router(state, name)) {
      return "the PCE's config lists an ordinary router of this name";
    }
    if (other_name != name && other.presence != Peer::Presence::absent) {
      if (auto why = clash(start.config, other.config)) {
        return why;
      }
    }
  }
  replace_igp_router(state, start.config);
  // The label rules of a node that is registering override any that were loaded from the store.
  if (!counts_labels_alike(start.config.rules, state.network().rules)) {
    state.te.set_rules(start.config.rules);
    start_new_books(state);
  }
  if (const auto known = state.peers.find(name); known == state.peers.end() || known->second.config != start.config) {
    learn_node(state, std::move(start.config));
    state.unsaved.nodes.insert(name);
  }
  Peer& peer = state.peers.at(name);
  node_lost(state, peer, "it is registering");
  peer.presence = Peer::Presence::registering;
  peer.revision = start.revision;
  peer.on_standby.clear();
  return std::nullopt;
}

void link_reported(State& state, Peer& peer, control::LinkReport report) {
  const LinkConfig* port = peer.config.find_link(report.port);
  const bool down = report.state == LinkState::down;
  const bool was_down = std::exchange(peer.links[report.port], report.state) == LinkState::down;
  if (port == nullptr || was_down == down) {
    return;
  }
  state.log(fmt::format("{}>{}", peer.config.name, port->neighbour), down ? "link down" : "link up");
  link_state_changed(state, peer.config.local_end(*port), peer.config.remote_end(*port));
}

/// Whether the node reports an instance that it has been told to remove, so the report is to be ignored. But if a user
/// made a new LSP of that name at the node while it was cut off, that LSP stays and the removal is cancelled.
bool is_disowned(State& state, Peer& peer, const LspSpec& spec) {
  if (!has_disowned(peer, spec.name)) {
    return false;
  }
  if (peer.presence != Peer::Presence::registering || (spec.instance & made_by_ingress) == 0 ||
      peer.disowned.contains({spec.name, spec.instance})) {
    return true;
  }
  for (const auto& [number, debt] : std::map(peer.debts)) {
    if (debt.disowned && debt.disowned->first == spec.name &&
        std::holds_alternative<control::RemoveLsp>(debt.command)) {
      debt_paid(state, peer, number, {});
    }
  }
  return false;
}

/// Takes the request from the ingress's report, since a user may have changed the LSP there while the PCE was away.
/// Fields that an ingress does not know are kept.
void follow_ingress(State& state, Record& record, const LspSpec& spec) {
  Request request = control::request_of(spec);
  request.method = record.request.method.empty() ? request.method : record.request.method;
  request.limits = record.request.limits;
  request.max_delay = record.request.max_delay;
  // A tree may be serving only some of its leaves.
  if (request.install == Install::push && !record.request.egresses.empty()) {
    request.egresses = record.request.egresses;
  }
  if (request.route != record.request.route) {
    record.working.home.reset();
  }
  record.request = std::move(request);
  state.save(record);
}

Instance* instance_reported(State& state, Peer& peer, const LspSpec& spec) {
  Record* record = state.find(spec.name);
  if (record != nullptr && record->request.ingress == peer.config.name) {
    for (const auto& instance : record->working.instances) {
      if (instance->spec.instance != spec.instance || !is_held(instance->phase) ||
          !holds_the_same(spec, instance->spec)) {
        continue;
      }
      if (spec.options != instance->spec.options || spec.pinned != instance->spec.pinned) {
        instance->spec = spec;
        follow_ingress(state, *record, spec);
      }
      return instance.get();
    }
  }
  if (is_disowned(state, peer, spec)) {
    return nullptr;
  }
  if (record != nullptr && record->request.ingress != peer.config.name) {
    state.log(spec.name, fmt::format("{} has another LSP of this name, which the PCE cannot book", peer.config.name));
    return nullptr;
  }
  record = &state.records[spec.name];
  follow_ingress(state, *record, spec);
  state.log(*record, "adopted from its ingress");
  Instance& adopted = take_on(state, *record, record->working, spec);
  // The ingress is being told to stop an older instance, and that command stops this one too.
  if (const Instance* stopping = record->working.find(is_stopping);
      stopping != nullptr && peer.presence != Peer::Presence::registering) {
    adopted.trouble = stopping->trouble;
    feed(state, adopted, Input::retire);
  }
  return &adopted;
}

void lsp_reported(State& state, Peer& peer, const control::LspReport& report) {
  const LspStatus& status = report.status;
  if (peer.presence == Peer::Presence::registering) {
    peer.reported_lsps.insert(status.spec.name);
  }
  if (status.phase == LspPhase::pending || status.spec.ingress != peer.config.name) {
    return;
  }
  Instance* instance = instance_reported(state, peer, status.spec);
  if (instance == nullptr) {
    return;
  }
  instance->installer->reported(report.key);
  instance->reported_down.reset();
  if (status.phase == LspPhase::down) {
    instance->reported_down = state.te.explain(status.fault.value_or(Fault{"its ingress reports it as down"}));
  }
  if (instance->phase == Phase::in_doubt) {
    feed(state, *instance, Input::installed);
  }
  if (const Instance* stranded = instance->path.find(is_stopping);
      stranded != nullptr && stranded->trouble && is_carrying(instance->phase)) {
    retire(state, instance->path, *stranded->trouble);
  }
  state.wake(instance->record);
}

void deletion_reported(State& state, Peer& peer, const std::string& name) {
  // The node keeps reporting the deletion until it is sent a RemoveLsp.
  incur(state, {peer.config.name, control::RemoveLsp{name}, std::pair(name, InstanceId{})});
  if (const Record* record = state.find(name);
      record != nullptr && record->request.ingress == peer.config.name && !is_companion(*record)) {
    delete_lsp(state, name, {[](const auto&) {}});
  }
}

void selection_reported(State& state, Peer& peer, const Selection& selection) {
  const bool changed = selection.on_standby ? peer.on_standby.insert(selection.traffic).second
                                            : peer.on_standby.erase(selection.traffic) > 0;
  if (Record* record = state.find(selection.traffic);
      changed && record != nullptr && record->standing == Record::Standing::kept && peer.takes_commands()) {
    state.log(*record, selection.on_standby ? "its traffic is on the standby" : "its traffic has left the standby");
  }
}

void sweep_strays(State& state) {
  for (auto& [name, peer] : state.peers) {
    if (peer.presence == Peer::Presence::registering) {
      continue;
    }
    std::erase_if(peer.strays, [&, &node = name](const control::PushedReport& stray) {
      const Record* record = state.find(stray.name);
      const auto is_it = [&](const auto& it) { return it->spec.instance == stray.instance && is_held(it->phase); };
      if (record != nullptr && std::ranges::any_of(record->working.instances, is_it)) {
        return true;
      }
      const auto ingress = state.peers.find(stray.ingress);
      if (ingress == state.peers.end() || !ingress->second.is_available()) {
        return false;
      }
      incur_after_stop(state, ingress->second, {stray.name, stray.instance},
                       {node, control::RemovePushed{stray.name, stray.instance}});
      return true;
    });
  }
}

void finish_registration(State& state, Peer& peer) {
  const std::string& node = peer.config.name;
  state.log(node, "registered");
  node_ready(state, peer);
  for (const auto& [number, debt] : peer.debts) {
    demand_payment(state, peer, number);
  }
  announce_drains(state, peer);
  const auto reported_lsps = std::exchange(peer.reported_lsps, {});
  const auto reported_hops = std::exchange(peer.reported_hops, {});
  for (auto& [name, record] : state.records) {
    for (const auto& instance : record.working.instances) {
      if (!touches(*instance, peer)) {
        continue;
      }
      if (record.request.ingress != node && instance->phase >= Phase::installing) {
        instance->installer->node_registered(node, reported_hops.contains({name, instance->spec.instance}));
      } else if (is_carrying(instance->phase) && !reported_lsps.contains(name)) {
        instance->reported_down = Failure{Cause::entry_lost, node};
      }
      // Commands that were sent before the node went away may not have reached it.
      if (instance->phase == Phase::installing || instance->phase == Phase::cancelling) {
        feed(state, *instance, Input::ask_again);
      }
      state.wake(record);
    }
  }
  sweep_strays(state);
}

}  // namespace

std::optional<std::string> receive_report(State& state, const std::string& node, control::Report report) {
  if (auto* start = std::get_if<control::Registering>(&report)) {
    return start->config.name == node ? begin_registration(state, std::move(*start))
                                      : "a node may speak only for itself";
  }
  const auto found = state.peers.find(node);
  if (found == state.peers.end() || found->second.presence == Peer::Presence::absent) {
    return std::nullopt;
  }
  Peer& peer = found->second;
  std::visit(Overloaded{
                 [&](control::Reply& reply) { receive_reply(state, peer, std::move(reply)); },
                 [](const control::Registering&) {},
                 [&](control::Registered) { finish_registration(state, peer); },
                 [&](const control::Withdrawn& notice) { node_lost(state, peer, notice.reason); },
                 [&](control::LinkReport link) { link_reported(state, peer, link); },
                 [&](const control::LspReport& lsp) { lsp_reported(state, peer, lsp); },
                 [&](control::PushedReport& held) {
                   peer.reported_hops.emplace(held.name, held.instance);
                   peer.strays.push_back(std::move(held));
                 },
                 [&](control::SpectrumReport& spectrum) { peer.spectrum = std::move(spectrum); },
                 [&](const control::DeletedReport& deleted) { deletion_reported(state, peer, deleted.name); },
                 [&](const Selection& selection) { selection_reported(state, peer, selection); },
             },
             report);
  return std::nullopt;
}

void link_state_changed(State& state, Interface near, Interface far) {
  const auto on_link = [&](const RouteHop& hop) { return hop.interface == near || hop.interface == far; };
  for (auto& [name, record] : state.records) {
    for (const auto& instance : record.working.instances) {
      if (!std::ranges::any_of(instance->spec.route, on_link)) {
        continue;
      }
      state.wake(record);
      // Retire it now: the link may be back before the LSP is next settled, but its nodes have dropped it all the same.
      if (const auto why = is_carrying(instance->phase) ? breakage(state, *instance) : std::nullopt) {
        retire(state, instance->path, *why);
      }
    }
  }
  // Restart the hold time of former routes over this link, however short the cut was.
  for (const std::string& name : state.repairs.displaced) {
    if (Boxed<Home>& home = state.records.at(name).working.home; home && std::ranges::any_of(home->route, on_link)) {
      home->open_since = never;
    }
  }
  // LSPs that a bypass has saved should move off it.
  state.repairs.review = state.repairs.review || !state.protected_lsps.local.empty();
  state.review_bypasses();
  state.plan_repairs();
}

Peer& learn_node(State& state, NodeConfig config) {
  Peer& peer = state.peers[config.name];
  peer.config = config;
  const NodeId id = state.te.update(std::move(config));
  state.peers_by_id.resize(state.network().node_count());
  state.peers_by_id[id] = &peer;
  state.books->follow_network();
  state.te_changed = true;
  return peer;
}

void follow_te_database(State& state) {
  // With no LSP, nothing holds a node or link id, so they can be renumbered.
  if (!state.te.is_tidy() && state.records.empty()) {
    state.te = state.te.tidied();
    start_new_books(state);
    std::erase_if(state.peers, [&](const auto& it) { return !state.network().find_node(it.first); });
    state.peers_by_id.clear();
    for (const NodeId node : state.network().node_ids()) {
      state.peers_by_id.push_back(&state.peers.at(state.network().node(node).name));
    }
  }
  if (!std::exchange(state.te_changed, false)) {
    return;
  }
  state.changes.note_everything();
  state.te.set_rules(state.settings.limits.applied_to(state.te.reported_rules()));
  const auto is_gone = [&](const Hop& hop) { return !state.te.exists(hop.link); };
  for (auto& [name, record] : state.records) {
    for (const auto& instance : record.working.instances) {
      if (!instance->booking || std::ranges::any_of(instance->booking->lsp().hops, is_gone)) {
        enter_in_books(state, *instance);
        state.wake(record);
      }
    }
  }
  state.repairs.review = true;
  state.review_bypasses();
  state.plan_repairs();
}

}  // namespace gmpls::pce
