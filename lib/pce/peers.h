// Commands to nodes, their replies, and whether each node is alive.
//
// A few times a second (each "beat") the PCE sends every node a keepalive command. A node that stays silent becomes
// unavailable: new routes avoid it, and nothing waits for it. Silence is counted in beats, not in time, so that a stall
// of the PCE is not blamed on a node. Nodes answer in order, so if a keepalive is answered before an earlier command,
// that command or its reply was lost.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Does nothing if the node is not connected: whatever needs the command asks again when it has registered.
void send(State& state, Peer& to, control::Command::Body command, Ticket ticket);
void receive_reply(State& state, Peer& from, control::Reply reply);
void run_beat(State& state);

/// How long a node may take to answer. It grows with the number of commands under way.
Duration patience(const State& state);

void node_lost(State& state, Peer& peer, const std::string& why);
/// For a node that has registered, or that answers again.
void node_ready(State& state, Peer& peer);

inline Peer& ingress_of(State& state, const Instance& instance) { return state.peers.at(instance.spec.ingress); }
/// Whether the node is on the instance's route.
bool touches(const Instance& instance, const Peer& peer);

}  // namespace gmpls::pce
