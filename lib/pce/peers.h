// Commands to nodes, their replies, and whether a node answers at all.
//
// Every node is asked for a sign of life a few times a second. One that stays silent is not available: new routes
// avoid it, and nothing waits for it. Silence is counted in the PCE's own beats, so a stall here is not blamed on a
// node. Nodes answer in order, so a sign of life that overtakes another reply shows that this was lost.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Does nothing if the node is not connected: whatever needs the command asks again when it has registered.
void send(State& state, Peer& to, control::Command::Body command, Ticket ticket);
void receive_reply(State& state, Peer& from, control::Reply reply);
void run_beat(State& state);

/// How long a node may take to answer, with the work that is under way.
Duration patience(const State& state);

void node_lost(State& state, Peer& peer, const std::string& why);
/// For a node that has registered, or that answers again.
void node_ready(State& state, Peer& peer);

inline Peer& ingress_of(State& state, const Instance& instance) { return state.peers.at(instance.spec.ingress); }
/// Whether the instance starts at the node, or arrives there.
bool touches(const Instance& instance, const Peer& peer);

}  // namespace gmpls::pce
