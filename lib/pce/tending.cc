#include "lib/pce/tending.h"

#include "lib/pce/companions.h"
#include "lib/pce/health.h"

namespace gmpls::pce {
namespace {

bool is_pair(const LspOptions& options) { return options.protection.kind == Protect::path; }

void add_record(State& state, Request request) {
  Record& record = state.records[request.name];
  record.request = std::move(request);
  index_protection(state, record);
  state.save(record);
}

void discard(State& state, Record& companion) {
  if (std::exchange(companion.standing, Record::Standing::deleting) != Record::Standing::deleting) {
    companion.errand.reset();
    state.save(companion);
  }
}

/// A standby is found without its LSP only if the PCE has lost its store while the working path was down.
void tend_orphan(State& state, Record& standby) {
  Request request = standby.request;
  request.name = principal_name(request.name);
  request.options.protection.role = Protection::Role::working;
  if (standby.standing == Record::Standing::deleting || !state.peers.at(request.ingress).is_available()) {
    return;
  }
  if (state.records.contains(request.name)) {
    discard(state, standby);
  } else {
    add_record(state, std::move(request));
  }
}

void update_standby(State& state, Record& standby, Request wanted) {
  if (standby.request != wanted) {
    standby.request = std::move(wanted);
    state.save(standby);
    state.plan_repairs();
  }
  const Instance* current = standby.working.current();
  if (current != nullptr && breach(state, *current) && state.repairs.misplaced.insert(standby.request.name).second) {
    state.plan_repairs();
  }
}

void tend_principal(State& state, Record& record) {
  Record* standby = partner_record(state, record.request);
  const Request& request = record.errand ? record.errand->wanted.value_or(record.request) : record.request;
  if (standby == nullptr && !is_pair(request.options)) {
    return;
  }
  if (record.errand && record.errand->stage == Errand::Stage::unstored) {
    return;
  }
  const bool deleting = record.standing == Record::Standing::deleting;
  if (standby == nullptr) {
    // A change that adds protection brings the standby with it, or fails.
    if (!deleting && is_pair(record.request.options) && !state.records.contains(standby_name(request.name))) {
      add_record(state, standby_request(record.request));
    }
  } else if (deleting || (!is_pair(request.options) && !is_pair(record.request.options))) {
    discard(state, *standby);
    const auto is_stranded = [](Phase phase) { return phase == Phase::stranded; };
    if (record.errand && record.errand->kind == Errand::Kind::force && standby->working.find(is_stranded) != nullptr) {
      state.wake(*standby);
    }
  } else if (standby->standing != Record::Standing::deleting) {
    update_standby(state, *standby, standby_request(is_pair(request.options) ? request : record.request));
  }
}

/// The bypasses that locally protected LSPs need. Many LSPs have the same route, and each route is looked at once.
class BypassNeeds {
 public:
  explicit BypassNeeds(const State& state) : state_(state) {}

  void add(const Record& record) {
    for (const auto& instance : record.working.instances) {
      const LspSpec& spec = instance->spec;
      if (instance->booking && !is_stopping(instance->phase) && is_new(spec.options, spec.install, spec.route)) {
        add({.install = spec.install, .options = spec.options}, instance->booking->lsp());
      }
    }
    // So that it is protected from the moment of its return, and with the labels that it had.
    const Request& request = record.request;
    const Path& path = record.working;
    if (path.home && record.standing != Record::Standing::deleting &&
        is_new(request.options, request.install, path.home->route)) {
      if (const auto home = home_lsp(state_, request, path)) {
        add(request, *home);
      }
    }
  }

  /// By name.
  std::map<std::string, Request> take() { return std::move(needs_); }

 private:
  bool is_new(const LspOptions& options, Install install, const std::vector<RouteHop>& route) {
    if (options.protection.kind != Protect::local) {
      return false;
    }
    key_.first = options.protection.disjoint == Disjoint::node && install == Install::signal;
    key_.second.clear();
    std::ranges::transform(route, std::back_inserter(key_.second), &RouteHop::interface);
    return seen_.insert(key_).second;
  }

  void add(const Request& request, const Lsp& lsp) {
    for (const Request& bypass : bypasses_for(state_, request, lsp)) {
      needs_.try_emplace(bypass.name, bypass);
    }
  }

  /// Whether its bypasses skip nodes, and its hops.
  using Key = std::pair<bool, std::vector<Interface>>;

  const State& state_;
  std::map<std::string, Request> needs_;
  std::set<Key> seen_;
  /// Kept, so that a route that was seen allocates nothing.
  Key key_;
};

bool has_given_bypass(const State& state, const Request& bypass) {
  const auto is_given = [](const Record& it) {
    return !is_companion(it) && it.standing == Record::Standing::kept && !it.request.options.admin_down;
  };
  return find_bypass(state, *state.te.arriving_at(bypass.options.protection.bypassed),
                     state.network().node_named(bypass.egresses.front()), is_given) != nullptr;
}

/// Whether the companion is being set up or moved, or is about to be. One that waits for an absent node does not count.
bool is_under_way(const State& state, const Record& companion) {
  const auto moves = [](Phase it) { return it != Phase::carrying && it != Phase::in_doubt && it != Phase::stranded; };
  const Repairs& repairs = state.repairs;
  const std::string& name = companion.request.name;
  const bool is_due = repairs.pending && companion.working.retry_after() <= state.now &&
                      (repairs.waiting.contains(name) || repairs.misplaced.contains(name));
  return companion.unsaved || companion.runnable || companion.working.find(moves) != nullptr || is_due;
}

bool are_bypasses_under_way(const State& state, const Record& record) {
  const Instance* current = record.working.current();
  const auto matters = [&](const auto& indexed) {
    const Record& bypass = state.records.at(indexed.second);
    const bool is_its =
        current != nullptr && std::ranges::count(current->spec.route, indexed.first, &RouteHop::interface) > 0;
    return (is_its || bypass.standing == Record::Standing::deleting) && is_under_way(state, bypass);
  };
  return state.repairs.bypasses || std::ranges::any_of(state.protected_lsps.bypasses, matters);
}

}  // namespace

void tend(State& state, Record& record) {
  index_protection(state, record);
  if (protection_of(record).is_bypass()) {
    state.changes.note_everything();
    wake_awaiting(state);
  }
  if (!is_standby(record)) {
    tend_principal(state, record);
  } else if (Record* principal = partner_record(state, record.request)) {
    state.wake(*principal);
  } else {
    tend_orphan(state, record);
  }
}

void sweep_bypasses(State& state) {
  BypassNeeds found(state);
  for (const std::string& name : state.protected_lsps.local) {
    Record& record = state.records.at(name);
    found.add(record);
    // Its traffic may have been on a bypass that has gone.
    if (const Instance* current = record.working.current(); current != nullptr && breakage(state, *current)) {
      state.wake(record);
    }
  }
  std::map<std::string, Request> needs = found.take();
  std::erase_if(needs, [&](const auto& need) { return has_given_bypass(state, need.second); });
  for (const auto& [link, name] : state.protected_lsps.bypasses) {
    if (Record& bypass = state.records.at(name); is_companion(bypass) && !needs.contains(name)) {
      discard(state, bypass);
    }
  }
  for (auto& [name, request] : needs) {
    if (!state.records.contains(name)) {
      add_record(state, std::move(request));
    }
  }
}

void wake_awaiting(State& state) {
  for (const std::string& name : std::exchange(state.protected_lsps.awaiting, {})) {
    state.wake(state.records.at(name));
  }
}

bool awaits_companions(State& state, Record& record) {
  const Record* standby = is_standby(record) ? nullptr : partner_record(state, record.request);
  const bool has_bypasses = !state.protected_lsps.bypasses.empty() || !state.protected_lsps.local.empty();
  if ((standby == nullptr && !has_bypasses) || is_companion(record) || !record.errand) {
    return false;
  }
  const TimePoint deadline = record.errand->began + state.settings.install_timeout;
  const bool waits =
      state.now < deadline && ((standby != nullptr && is_under_way(state, *standby)) ||
                               (record.errand->concerns_bypasses && are_bypasses_under_way(state, record)));
  if (waits) {
    state.protected_lsps.awaiting.insert(record.request.name);
    state.repairs.next_pass = std::min(state.repairs.next_pass, deadline);
  }
  return waits;
}

}  // namespace gmpls::pce
