// A protected LSP has companions: a standby, or the bypasses of the links that it crosses. Each is a record of its
// own, which users do not list, so all that installs, stores, repairs and deletes an LSP serves them too. This file
// says which they are. protected_placing.cc finds room for them, and tending.h keeps them in step with their LSPs.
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

/// What the two routes of a pair may not share.
std::optional<Failure> conflict(const State& state, const Request& request, const Lsp& one, const Lsp& other);
/// The same between a route for the request and its partner's, if that has one.
std::optional<Failure> conflict_with_partner(const State& state, const Request& request, const Lsp& lsp);
/// The fibres that the other route of a pair may not cross.
std::vector<LinkId> conflicts_of(const State& state, const Request& request, const Lsp& lsp);
/// The fibres that fail together with what a bypass leads round.
std::vector<LinkId> conflicts_of_bypass(const State& state, const Request& bypass);

Request standby_request(Request request);
/// Round the link, to the node at its far end or to one beyond that.
Request bypass_request(const State& state, LinkId link, NodeId merge_point);
/// The bypasses that a locally protected LSP should have on a route. An ordinary router must make its own.
std::vector<Request> bypasses_for(const State& state, const Request& request, const Lsp& lsp);
/// Of the bypasses round the link that end at the node, the first that passes `test`.
const Record* find_bypass(const State& state, LinkId link, NodeId merge_point,
                          const std::function<bool(const Record&)>& test);

/// Keeps the indexes of State::protected_lsps true for the record.
void index_protection(State& state, const Record& record);
void unindex_protection(State& state, const Record& record);

}  // namespace gmpls::pce
