#include "lib/pce/companions.h"

#include <utility>

#include <fmt/core.h>

#include "lib/network/risks.h"
#include "lib/pce/health.h"

namespace gmpls::pce {
namespace {

bool wants_repair(const Record& record) {
  const auto is_local = [](const LspOptions& options) { return options.protection.kind == Protect::local; };
  return is_local(record.request.options) ||
         std::ranges::any_of(record.working.instances, [&](const auto& it) { return is_local(it->spec.options); });
}

}  // namespace

const Record* partner_record(const State& state, const Request& request) {
  if (state.protected_lsps.standbys.empty()) {
    return nullptr;
  }
  const bool standby = request.options.protection.role == Protection::Role::standby;
  const auto found = state.records.find(standby ? principal_name(request.name) : standby_name(request.name));
  if (found == state.records.end() || found->second.request.ingress != request.ingress) {
    return nullptr;
  }
  return is_standby(found->second) != standby ? &found->second : nullptr;
}

Record* partner_record(State& state, const Request& request) {
  const Record* partner = partner_record(std::as_const(state), request);
  return partner != nullptr ? state.find(partner->request.name) : nullptr;
}

const Instance* live_instance(const Path& path) {
  const auto found = std::find_if(path.instances.rbegin(), path.instances.rend(), [](const auto& it) {
    return it->booking && (is_coming(it->phase) || is_carrying(it->phase));
  });
  return found == path.instances.rend() ? nullptr : found->get();
}

std::optional<Failure> conflict(const State& state, const Request& request, const Lsp& one, const Lsp& other) {
  const auto risk = shared_risk(state.network(), links_of(one), links_of(other), request.options.protection.disjoint);
  return risk ? std::optional(Failure{Cause::shares_risk, describe(state.network(), *risk)}) : std::nullopt;
}

std::optional<Failure> conflict_with_partner(const State& state, const Request& request, const Lsp& lsp) {
  const Record* partner = request.options.protection.kind == Protect::path ? partner_record(state, request) : nullptr;
  const Instance* other = partner != nullptr ? live_instance(partner->working) : nullptr;
  return other != nullptr ? conflict(state, request, lsp, other->booking->lsp()) : std::nullopt;
}

std::vector<LinkId> conflicts_of(const State& state, const Request& request, const Lsp& lsp) {
  std::vector<LinkId> fibres;
  RiskMap(state.network()).add_conflicts(links_of(lsp), request.options.protection.disjoint, fibres);
  return fibres;
}

std::vector<LinkId> conflicts_of_bypass(const State& state, const Request& bypass) {
  std::vector<LinkId> fibres;
  const auto link = state.te.arriving_at(bypass.options.protection.bypassed);
  if (!link) {
    return fibres;
  }
  const Network& network = state.network();
  const RiskMap risks(network);
  risks.add_conflicts({&*link, 1}, Disjoint::link, fibres);
  if (const NodeId next = network.link(*link).to; network.node(next).name != bypass.egresses.front()) {
    risks.add_fibres({Risk::Kind::node, raw(next)}, fibres);
  }
  return fibres;
}

Request standby_request(Request request) {
  request.name = standby_name(request.name);
  request.route.clear();
  request.depths_given = false;
  request.options.protection.role = Protection::Role::standby;
  request.options.protection.order = {};
  return request;
}

Request bypass_request(const State& state, LinkId link, NodeId merge_point) {
  const Network& network = state.network();
  const Interface arrival = state.te.arrival(link);
  Request request{fmt::format("bypass of {} at {}", network.describe(link), to_string(arrival)),
                  network.node(network.link(link).from).name,
                  {network.node(merge_point).name}};
  if (merge_point != network.link(link).to) {
    request.name += " to " + request.egresses.front();
  }
  request.install = Install::push;
  // A bypass is never pre-empted: many LSPs may depend on it, and it holds no bandwidth to give up.
  request.options.holding_priority = 0;
  request.options.protection = {.disjoint = merge_point == network.link(link).to ? Disjoint::link : Disjoint::node,
                                .role = Protection::Role::bypass,
                                .bypassed = arrival};
  return request;
}

std::vector<Request> bypasses_for(const State& state, const Request& request, const Lsp& lsp) {
  const Network& network = state.network();
  // Only a recorded route tells a node which label the node after next expects.
  const bool skips_nodes = request.options.protection.disjoint == Disjoint::node && request.install == Install::signal;
  std::vector<Request> bypasses;
  for (std::size_t hop = 0; hop < lsp.hops.size(); ++hop) {
    const LinkId link = lsp.hops[hop].link;
    if (state.peer(network.link(link).from).router || !state.te.exists(link)) {
      continue;
    }
    bypasses.push_back(bypass_request(state, link, network.link(link).to));
    if (skips_nodes && hop + 1 < lsp.hops.size()) {
      bypasses.push_back(bypass_request(state, link, network.link(lsp.hops[hop + 1].link).to));
    }
  }
  return bypasses;
}

const Record* find_bypass(const State& state, LinkId link, NodeId merge_point,
                          const std::function<bool(const Record&)>& test) {
  const Interface arrival = state.te.arrival(link);
  const auto& bypasses = state.protected_lsps.bypasses;
  for (auto it = bypasses.lower_bound({arrival, ""}); it != bypasses.end() && it->first == arrival; ++it) {
    const Record& bypass = state.records.at(it->second);
    if (bypass.request.egresses.front() == state.network().node(merge_point).name && test(bypass)) {
      return &bypass;
    }
  }
  return nullptr;
}

void index_protection(State& state, const Record& record) {
  ProtectedLsps& index = state.protected_lsps;
  const std::string& name = record.request.name;
  bool changed = false;
  if (is_standby(record)) {
    index.standbys.insert(name);
  } else if (protection_of(record).is_bypass()) {
    changed = index.bypasses.emplace(protection_of(record).bypassed, name).second;
  } else if (wants_repair(record)) {
    changed = index.local.insert(name).second;
  } else {
    changed = !index.local.empty() && index.local.erase(name) > 0;
  }
  if (is_companion(record)) {
    index.companions.insert(name);
  }
  if (changed) {
    state.review_bypasses();
  }
}

void unindex_protection(State& state, const Record& record) {
  ProtectedLsps& index = state.protected_lsps;
  const std::string& name = record.request.name;
  index.standbys.erase(name);
  index.companions.erase(name);
  index.awaiting.erase(name);
  if (index.local.contains(name) || protection_of(record).is_bypass()) {
    state.review_bypasses();
    index.local.erase(name);
    index.bypasses.erase({protection_of(record).bypassed, name});
  }
}

}  // namespace gmpls::pce
