// Taking nodes and links out of service, and out of the network. Each function throws InputError for a name that is
// not known.
#pragma once

#include "lib/pce/batch.h"

namespace gmpls::pce {

/// One node, or every link between two.
Resource resource_named(const State& state, const std::vector<std::string>& nodes);

/// Moves every LSP off the resource, make before break, and keeps new ones off it until `undrain`. `done` is told when
/// no more will move, with a failure for each LSP that is still there.
void drain(State& state, const Resource& resource, std::function<void(const BatchResult&)> done);
/// LSPs then return to their former routes, as after a repair. `done` is called once the change is stored.
void undrain(State& state, const Resource& resource, OnResult done);
/// Tells a node which of its resources are drained, so that it can tell other vendors' head ends (RFC 5817).
void announce_drains(State& state, Peer& peer);

/// Takes a node that has gone for good out of the TE database and the store, and cancels its debts. It is refused while
/// the node is connected, or an LSP starts or ends at it.
void forget_node(State& state, const std::string& node, OnResult done);

}  // namespace gmpls::pce
