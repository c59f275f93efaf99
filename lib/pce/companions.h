// A protected LSP has companions: its standby path, or the bypass tunnels round the links that it crosses. Each has a
// Record of its own, hidden from `lsp list`, so the code that installs, stores, repairs and deletes LSPs handles them
// too. This file finds an LSP's companions. protected_placing.cc routes them, and tending.h creates and deletes them.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

inline const Protection& protection_of(const Record& record) { return record.request.options.protection; }
inline bool is_companion(const Record& record) { return protection_of(record).is_companion(); }
inline bool is_standby(const Record& record) { return protection_of(record).role == Protection::Role::standby; }

/// The standby of an LSP, or the LSP of a standby. Null if there is none.
const Record* partner_record(const State& state, const Request& request);
Record* partner_record(State& state, const Request& request);
/// The newest instance that has the traffic or is about to. It is booked.
const Instance* live_instance(const Path& path);

/// The link, node or risk group that a working path and its standby share but may not. Nothing if they are disjoint.
std::optional<Failure> conflict(const State& state, const Request& request, const Lsp& one, const Lsp& other);
/// The same, between the route `lsp` and the present route of the request's partner, if it has one.
std::optional<Failure> conflict_with_partner(const State& state, const Request& request, const Lsp& lsp);
/// The fibres that the other route of a pair may not cross.
std::vector<LinkId> conflicts_of(const State& state, const Request& request, const Lsp& lsp);
/// The fibres that fail together with what a bypass leads round.
std::vector<LinkId> conflicts_of_bypass(const State& state, const Request& bypass);

Request standby_request(Request request);
/// The request for a bypass round `link`. `merge_point` is the node at the link's far end, or one beyond it.
Request bypass_request(const State& state, LinkId link, NodeId merge_point);
/// The bypasses that a locally protected LSP should have on a route. An ordinary router must make its own.
std::vector<Request> bypasses_for(const State& state, const Request& request, const Lsp& lsp);
/// The first bypass round `link` that ends at `merge_point` and passes `test`, or null.
const Record* find_bypass(const State& state, LinkId link, NodeId merge_point,
                          const std::function<bool(const Record&)>& test);

/// Adds the record to the indexes in State::protected_lsps, or updates it there.
void index_protection(State& state, const Record& record);
void unindex_protection(State& state, const Record& record);

}  // namespace gmpls::pce
