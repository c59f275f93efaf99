#include "lib/pce/peers.h"

#include <utility>

#include "lib/pce/debts.h"
#include "lib/pce/lifecycle.h"
#include "lib/pce/upkeep.h"

namespace gmpls::pce {
namespace {

constexpr std::chrono::milliseconds beat_time{250};
constexpr std::chrono::microseconds time_per_command{250};
constexpr std::chrono::seconds most_extra_patience{20};
constexpr std::size_t pings_per_beat = 25;

/// In a large network each node is pinged less often, so that the total rate of pings stays the same.
std::uint64_t beats_per_ping(const State& state) {
  return std::max<std::size_t>(2, state.peers.size() / pings_per_beat);
}

/// Whether a command whose reply a ping has overtaken is lost. A setup waits for other nodes, so it is given longer.
bool is_overdue(const State& state, const Ticket& ticket) {
  return ticket.kind != Ticket::Kind::setup || state.now - ticket.sent > 2 * patience(state);
}

void ask_again_for_lost_replies(State& state, Peer& peer, std::uint64_t answered_ping) {
  std::vector<Ticket> lost;
  for (auto waiting = peer.pending.begin(); waiting != peer.pending.end() && waiting->first < answered_ping;) {
    if (is_overdue(state, waiting->second)) {
      lost.push_back(std::move(waiting->second));
      waiting = peer.pending.erase(waiting);
      --state.commands_pending;
    } else {
      ++waiting;
    }
  }
  for (const Ticket& ticket : lost) {
    if (ticket.kind == Ticket::Kind::debt) {
      demand_payment(state, peer, ticket.number);
    } else if (ticket.kind == Ticket::Kind::maintenance) {
      announce_drains(state, peer);
    } else if (const auto instance = ticket.instance.lock()) {
      feed(state, *instance, Input::ask_again);
    }
  }
}

void stop_waiting_for(State& state, Peer& peer) {
  let_debts_linger(state, peer);
  for (auto& [name, record] : state.records) {
    for (const auto& instance : record.working.instances) {
      if (instance->phase != Phase::carrying && touches(*instance, peer)) {
        if (record.request.ingress == peer.config.name) {
          feed(state, *instance, Input::ingress_lost);
        }
        state.wake(record);
      }
    }
  }
  state.plan_repairs();
}

}  // namespace

bool touches(const Instance& instance, const Peer& peer) {
  const auto arrives_here = [&](const RouteHop& hop) { return peer.config.has_address(hop.interface.address); };
  return instance.spec.ingress == peer.config.name || std::ranges::any_of(instance.spec.route, arrives_here);
}

Duration patience(const State& state) {
  const Duration for_work = time_per_command * static_cast<std::int64_t>(state.commands_pending);
  return state.settings.node_timeout + beat_time * static_cast<std::int64_t>(beats_per_ping(state)) +
         std::min<Duration>(for_work, most_extra_patience);
}

void send(State& state, Peer& to, control::Command::Body command, Ticket ticket) {
  if (to.takes_commands()) {
    ticket.sent = state.now;
    to.pending.emplace_hint(to.pending.end(), ++state.last_command, std::move(ticket));
    to.outbox.push_back({state.last_command, std::move(command)});
    ++state.commands_pending;
  }
}

void receive_reply(State& state, Peer& from, control::Reply reply) {
  from.quiet_beats = 0;
  if (auto waiting = from.pending.extract(reply.id)) {
    --state.commands_pending;
    const Ticket& ticket = waiting.mapped();
    if (ticket.kind == Ticket::Kind::ping) {
      ask_again_for_lost_replies(state, from, reply.id);
    } else if (ticket.kind == Ticket::Kind::debt) {
      debt_paid(state, from, ticket.number, reply.torn);
    } else if (const auto instance = ticket.instance.lock()) {
      command_answered(state, *instance, ticket, std::move(reply));
    }
  }
  if (from.presence == Peer::Presence::silent) {
    state.log(from.config.name, "it answers again");
    node_ready(state, from);
  }
}

void run_beat(State& state) {
  if (state.now < state.next_beat) {
    return;
  }
  state.next_beat = state.now + beat_time;
  // Pings pile up unread at a node that hangs, so a silent node is pinged less often.
  constexpr std::uint64_t rarer_if_silent = 8;
  const std::uint64_t period = beats_per_ping(state);
  const Duration allowed = patience(state);
  ++state.beats;
  for (auto& [name, peer] : state.peers) {
    const bool ready = peer.presence == Peer::Presence::ready;
    if (ready && beat_time * ++peer.quiet_beats > allowed) {
      peer.presence = Peer::Presence::silent;
      peer.absence = "it does not answer";
      state.log(name, "not available: " + peer.absence);
      stop_waiting_for(state, peer);
    }
    if (state.beats % (ready ? period : period * rarer_if_silent) == 0) {
      const auto last = peer.pending.rbegin();
      if (!ready && last != peer.pending.rend() && last->second.kind == Ticket::Kind::ping) {
        peer.pending.erase(last->first);
        --state.commands_pending;
      }
      send(state, peer, control::RemoveSignalled{}, {Ticket::Kind::ping, nullptr});
    }
  }
}

void node_lost(State& state, Peer& peer, const std::string& why) {
  const bool was_connected = peer.takes_commands();
  if (was_connected) {
    state.log(peer.config.name, "not available: " + why);
  }
  peer.presence = Peer::Presence::absent;
  peer.absence = why;
  peer.outbox.clear();
  state.commands_pending -= std::exchange(peer.pending, {}).size();
  peer.reported_lsps.clear();
  peer.reported_hops.clear();
  peer.strays.clear();
  if (was_connected) {
    stop_waiting_for(state, peer);
  }
}

void node_ready(State& state, Peer& peer) {
  peer.presence = Peer::Presence::ready;
  peer.quiet_beats = 0;
  for (auto& [name, record] : state.records) {
    const auto waits_here = [&](const auto& it) { return it->phase != Phase::carrying && touches(*it, peer); };
    if (std::ranges::any_of(record.working.instances, waits_here)) {
      state.wake(record);
    }
  }
  state.plan_repairs();
}

}  // namespace gmpls::pce
