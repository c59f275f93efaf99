// How resources come back. Once no traffic enters an instance it leaves the books, and each of its nodes is left with a
// debt: the command by which it drops its part. A node that answers pays at once, and one that is away when it returns.
// A new instance waits for the debts of its own nodes and no others, so only what is on such a node is in doubt.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// Records the debt and sends its command. `creditor`, if given, is fed `paid` when every reachable node has paid.
void incur(State& state, Debt debt, Instance* creditor = nullptr);
/// The same, but held back until the ingress has stopped sending on the instance.
void incur_after_stop(State& state, Peer& ingress, const std::pair<std::string, InstanceId>& instance,
                      Debt::Sequel debt);
/// Leaves each node of the instance with a debt.
void release(State& state, Instance& instance);
/// The same for an instance whose ingress could not be stopped, and so has a debt to stop it.
void abandon(State& state, Instance& instance);

/// Sends the command of a debt, again if need be.
void demand_payment(State& state, Peer& peer, std::uint64_t number);
/// `torn` is what the node says that it tore down.
void debt_paid(State& state, Peer& peer, std::uint64_t number, std::span<const rsvp::LspKey> torn);
/// For a node that has stopped answering: stores its debts, and lets the instances that wait for them go on.
void let_debts_linger(State& state, Peer& peer);

/// Whether the node has yet to drop an instance of this name that started at it.
bool has_disowned(const Peer& peer, const std::string& name);
/// Whether the nodes of a queued instance have paid what they owed before it. If not, its LSP is woken when one has.
bool are_debts_paid(State& state, const Instance& instance);

}  // namespace gmpls::pce
