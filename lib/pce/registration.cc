#include "lib/pce/registration.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "lib/base/overloaded.h"
#include "lib/pce/lifecycle.h"
#include "lib/pce/reroute.h"

namespace gmpls::pce {
namespace {

std::optional<std::string> begin_registration(State& state, NodeConfig config) {
  for (const auto& [name, other] : state.peers) {
    if (name == config.name && other.router) {
      return "the PCE's config lists an ordinary router of this name";
    }
    if (auto why =
            name != config.name && (other.ready || other.registering) ? clash(config, other.config) : std::nullopt) {
      return why;
    }
  }
  node_lost(state, config.name, "it is registering");
  Peer& peer = state.peers[config.name];
  peer.registering = true;
  if (peer.config != config) {
    state.dirty_nodes.insert(config.name);
    state.topology_stale = true;
    peer.config = std::move(config);
  }
  return std::nullopt;
}

void link_reported(State& state, Peer& peer, control::LinkReport report) {
  const LinkConfig* port = peer.config.find_link(report.link);
  const LinkState before = std::exchange(peer.links[report.link], report.state);
  if (port == nullptr || (before == LinkState::down) == (report.state == LinkState::down)) {
    return;
  }
  state.log(fmt::format("{}>{}", peer.config.name, port->neighbour),
            report.state == LinkState::down ? "link down" : "link up");
  if (report.state != LinkState::down) {
    resources_returned(state);
    return;
  }
  refresh_topology(state);
  const Interface near = peer.config.local_end(*port);
  const Interface far = peer.config.remote_end(*port);
  const auto on_link = [&](const RouteHop& hop) { return hop.interface == near || hop.interface == far; };
  for (auto& [name, record] : state.records) {
    if (record.installed && std::ranges::any_of(record.spec.route, on_link)) {
      mark_broken(state, record, dead_link(state, record.spec).value_or("a link of its route is down"));
    }
  }
}

void adopt(State& state, Record& record, LspSpec spec) {
  record.spec = std::move(spec);
  record.next.reset();
  record.placement = {};
  record.next_placement = {};
  record.installed = record.kept = true;
  record.trouble.reset();
  record.last_version = std::max(record.last_version, record.spec.version);
  state.waiting.erase(record.spec.name);
  state.log(record, "adopted from its ingress");
  state.touch(record);
  book(state, record);
}

void lsp_reported(State& state, Peer& peer, LspStatus status) {
  const std::string name = status.spec.name;
  const std::uint32_t version = status.spec.version;
  if (peer.registering) {
    peer.reported_lsps.insert(name);
  }
  if (status.phase == LspPhase::pending || status.spec.ingress != peer.config.name) {
    return;
  }
  const auto [place, added] = state.records.try_emplace(name);
  Record& record = place->second;
  if (!added && record.spec.ingress != peer.config.name) {
    state.log(name, fmt::format("{} has another LSP of this name, which the PCE cannot book", peer.config.name));
    return;
  }
  const bool expected = (record.installed && record.spec == status.spec) || record.next == status.spec;
  record.next_carries = record.next == status.spec && status.spec.install == Install::signal;
  if (!expected && !record.busy && !record.deleting && !record.unstored) {
    adopt(state, record, std::move(status.spec));
  }
  record.confirmed = true;
  record.reported_down.reset();
  if (status.phase == LspPhase::down) {
    record.reported_down = {version, status.fault.value_or(Fault{"its ingress reports it as down"})};
  }
  if (record.installed && record.spec.version == version) {
    if (auto why = dead_link(state, record.spec)) {
      mark_broken(state, record, std::move(*why));
    } else if (record.reported_down) {
      mark_broken(state, record, state.topology->explain(record.reported_down->second));
    }
  }
}

bool wants(State& state, const control::PushedReport& held) {
  const Record* record = state.find(held.name);
  return record != nullptr && ((record->installed && record->spec.version == held.version) ||
                               (record->next && record->next->version == held.version));
}

void sweep_strays(State& state) {
  bool undecided = false;
  for (auto& [name, peer] : state.peers) {
    std::erase_if(peer.strays, [&, &node = name](const control::PushedReport& stray) {
      // A step that is under way may have passed the node over while it was away.
      if (const Record* record = state.find(stray.name); record != nullptr && record->busy) {
        undecided = true;
        return false;
      }
      if (wants(state, stray)) {
        return true;
      }
      if (!state.is_ready(node) || !state.is_ready(stray.ingress)) {
        return false;
      }
      state.send(node, control::RemovePushed{stray.name, stray.version}, [](const auto&) {});
      return true;
    });
  }
  if (undecided) {
    state.timers.emplace(state.now + std::chrono::milliseconds(200), [&state] { sweep_strays(state); });
  }
}

void finish_registration(State& state, Peer& peer) {
  const std::string& node = peer.config.name;
  peer.registering = false;
  peer.ready = true;
  state.log(node, "registered");
  const auto reported_lsps = std::exchange(peer.reported_lsps, {});
  const auto reported_hops = std::exchange(peer.reported_hops, {});
  const auto arrives_here = [&](const RouteHop& hop) { return peer.config.has_address(hop.interface.address); };
  for (auto& [name, record] : state.records) {
    const LspSpec& spec = record.spec;
    if (spec.ingress == node) {
      state.wake(record);
      if (!reported_lsps.contains(name)) {
        mark_broken(state, record, "its ingress no longer has it");
      }
    } else if (spec.install == Install::push && !record.busy && !reported_hops.contains({name, spec.version}) &&
               std::ranges::any_of(spec.route, arrives_here)) {
      mark_broken(state, record, fmt::format("{} no longer has its entry", node));
    }
  }
  sweep_strays(state);
  resources_returned(state);
}

void reply_received(Peer& peer, control::Reply reply) {
  if (auto waiting = peer.pending.extract(reply.id)) {
    waiting.mapped()(std::move(reply));
  }
}

}  // namespace

std::optional<std::string> receive_report(State& state, const std::string& node, control::Report report) {
  if (auto* start = std::get_if<control::Registering>(&report)) {
    return start->config.name == node ? begin_registration(state, std::move(start->config))
                                      : "a node may speak only for itself";
  }
  const auto found = state.peers.find(node);
  if (found == state.peers.end() || !(found->second.ready || found->second.registering)) {
    return std::nullopt;
  }
  Peer& peer = found->second;
  std::visit(Overloaded{
                 [&](control::Reply& reply) { reply_received(peer, std::move(reply)); },
                 [](const control::Registering&) {},
                 [&](control::Registered) { finish_registration(state, peer); },
                 [&](const control::Withdrawn& notice) { node_lost(state, node, notice.reason); },
                 [&](control::LinkReport link) { link_reported(state, peer, link); },
                 [&](LspStatus& status) { lsp_reported(state, peer, std::move(status)); },
                 [&](control::PushedReport& held) {
                   peer.reported_hops.emplace(held.name, held.version);
                   peer.strays.push_back(std::move(held));
                 },
                 [&](const control::DeletedReport& deleted) {
                   Record* record = state.find(deleted.name);
                   if (record != nullptr && record->spec.ingress == node) {
                     mark_deleting(state, *record);
                   }
                   state.timers.emplace(state.now, [&state, node, name = deleted.name] {
                     const Record* same = state.find(name);
                     if (same == nullptr || same->spec.ingress != node) {
                       state.send(node, control::RemoveLsp{name}, [](const auto&) {});
                     }
                   });
                 },
             },
             report);
  return std::nullopt;
}

void node_lost(State& state, const std::string& node, const std::string& why) {
  const auto found = state.peers.find(node);
  if (found == state.peers.end()) {
    return;
  }
  Peer& peer = found->second;
  if (std::exchange(peer.ready, false)) {
    state.log(node, "not available: " + why);
  }
  peer.registering = false;
  peer.absence = why;
  peer.outbox.clear();
  peer.reported_lsps.clear();
  peer.reported_hops.clear();
  peer.strays.clear();
  for (const auto& [id, on_reply] : std::exchange(peer.pending, {})) {
    on_reply(std::nullopt);
  }
}

void refresh_topology(State& state) {
  if (!std::exchange(state.topology_stale, false)) {
    return;
  }
  for (auto& [name, record] : state.records) {
    record.placement = {};
    record.next_placement = {};
  }
  state.occupancy.reset();
  // The rules of a node that is here now outrank any that were remembered.
  const auto present =
      std::ranges::find_if(state.peers, [](const auto& it) { return it.second.ready || it.second.registering; });
  std::vector<NodeConfig> nodes;
  for (const auto& [name, peer] : state.peers) {
    nodes.push_back(peer.config);
    nodes.back().rules = present == state.peers.end() ? peer.config.rules : present->second.config.rules;
  }
  state.topology = std::make_shared<Topology>(std::move(nodes));
  state.peers_by_id.clear();
  for (const NodeId node : state.network().node_ids()) {
    state.peers_by_id.push_back(&state.peers.at(state.network().node(node).name));
  }
  state.occupancy = std::make_unique<Occupancy>(state.network());
  for (auto& [name, record] : state.records) {
    book(state, record);
  }
  resources_returned(state);
}

}  // namespace gmpls::pce
