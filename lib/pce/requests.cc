#include "lib/pce/requests.h"

#include <utility>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/pce/companions.h"
#include "lib/pce/errands.h"
#include "lib/pce/health.h"
#include "lib/pce/placing.h"
#include "lib/pce/routes.h"

namespace gmpls::pce {
namespace {

Errand& begin_errand(State& state, Record& record, Errand::Kind kind, Completion completion) {
  Errand& errand = record.errand.emplace({.kind = kind, .began = state.now});
  errand.waiting.push_back(std::move(completion));
  errand.concerns_bypasses = protection_of(record).kind == Protect::local;
  errand.asks_for_protection = kind == Errand::Kind::add;
  state.save(record);
  return errand;
}

void join_errand(State& state, Record& record, Completion completion) {
  if (!completion.wait) {
    state.save(record);
  }
  record.errand->waiting.push_back(std::move(completion));
  state.wake(record);
}

void await_existing(State& state, Record& record, Completion completion) {
  const Condition condition = condition_of(state, record);
  if (record.errand && record.errand->stage != Errand::Stage::concluded) {
    join_errand(state, record, std::move(completion));
  } else if (condition.kind == Condition::Kind::up || !completion.wait) {
    completion.done(std::nullopt);
  } else if (!record.errand && record.working.find(is_coming) != nullptr) {
    begin_errand(state, record, Errand::Kind::add, std::move(completion));
  } else {
    completion.done(condition.reason.value_or(Failure{Cause::busy}).with(control::Sequel::already_requested));
  }
}

void start_new(State& state, Request request, std::uint64_t origin, Placing placed, Completion completion) {
  if (!placed) {
    completion.done(placed.error());
    return;
  }
  Record& record = state.records[request.name];
  record.request = std::move(request);
  record.request.endpoint = placed->spec.endpoint;
  record.request.install = placed->spec.install;
  record.origin = origin;
  record.standing = Record::Standing::tentative;
  record.events.add(state.now, "requested");
  begin_errand(state, record, Errand::Kind::add, std::move(completion)).tries = 1;
  launch(state, record, record.working, std::move(*placed), Purpose::asked);
}

std::optional<Failure> obstacle_to_change(const Record& record) {
  if (record.standing == Record::Standing::deleting) {
    return Failure{Cause::being_deleted};
  }
  return record.errand ? std::optional(Failure{Cause::busy}) : std::nullopt;
}

std::optional<Failure> obstacle_to_switching(const State& state, const Record& record, bool to_standby) {
  const Record* target = to_standby ? partner_record(state, record.request) : &record;
  const Condition condition = target != nullptr ? path_condition(state, *target) : Condition();
  if (condition.kind == Condition::Kind::up) {
    return std::nullopt;
  }
  return Failure{Cause::unprotected, to_standby ? "it has no standby" : "its working path is down",
                 condition.reason ? to_string(*condition.reason) : "it is being set up"};
}

void begin_deletion(State& state, const std::string& name, Errand::Kind kind, Completion completion) {
  require_users_lsp(state, name);
  Record& record = *state.find(name);
  if (record.errand && record.errand->removes() && record.errand->stage != Errand::Stage::concluded) {
    record.errand->kind = std::max(record.errand->kind, kind);
    join_errand(state, record, std::move(completion));
    return;
  }
  if (record.errand) {
    const bool concluded = record.errand->stage == Errand::Stage::concluded;
    tell_all(*record.errand, concluded ? record.errand->failure.unboxed() : Failure{Cause::deleted});
  }
  const bool was_deleting = std::exchange(record.standing, Record::Standing::deleting) == Record::Standing::deleting;
  Errand& errand = begin_errand(state, record, kind, std::move(completion));
  errand.stage = was_deleting ? Errand::Stage::working : Errand::Stage::unstored;
}

}  // namespace

const Record& record_named(const State& state, const std::string& name) {
  if (const auto found = state.records.find(name); found != state.records.end()) {
    return found->second;
  }
  std::vector<std::string> names;
  for (auto near = state.records.begin(); near != state.records.end() && names.size() < 10'000; ++near) {
    if (!is_companion(near->second)) {
      names.push_back(near->first);
    }
  }
  throw InputError(unknown_name("LSP", name, names));
}

void require_users_lsp(const State& state, const std::string& name) {
  if (is_companion(record_named(state, name))) {
    throw InputError(fmt::format("'{}' is there to protect other LSPs, and goes when they no longer need it", name));
  }
}

void add_lsp(State& state, const control::Addition& addition, Completion completion) {
  Request request = control::accept(addition, KnownNetwork(state));
  if (!request.method.empty()) {
    state.registry.method(request.method);
  }
  if (Record* known = state.find(request.name)) {
    if (known->standing == Record::Standing::deleting) {
      completion.done(Failure{Cause::being_deleted});
      return;
    }
    Request held = known->errand ? known->errand->wanted.value_or(known->request) : known->request;
    if (const Instance* current = known->working.current(); current != nullptr && held.route.empty()) {
      held.route = current->spec.route;
    }
    control::require_repeat(request, held);
    await_existing(state, *known, std::move(completion));
    return;
  }
  if (auto why = drained_end(state, request)) {
    completion.done(why);
    return;
  }
  const Record none;
  Placing placed =
      place_by_priority(state, none, request, [&] { return place_anew(state, request, none.working, Leaves::all); });
  start_new(state, std::move(request), 0, std::move(placed), std::move(completion));
}

void add_planned(State& state, const Chosen& lsp, Request request, std::uint64_t origin, Completion completion) {
  if (state.records.contains(lsp.name)) {
    completion.done(Failure{Cause::name_taken});
    return;
  }
  request.options.protection = {lsp.protect, lsp.disjoint};

  if (auto fault = request_fault(lsp.name, lsp.bandwidth, request.options)) {
    completion.done(Failure{Cause::unsupported, "", std::move(*fault)});
    return;
  }
  LspSpec planned;
  state.te.describe(lsp, planned);
  request.name = std::move(planned.name);
  request.ingress = std::move(planned.ingress);
  request.egresses = std::move(planned.egresses);
  request.bandwidth = planned.bandwidth;
  request.max_delay = lsp.max_delay;

  if (planned.pinned) {
    request.route = std::move(planned.route);
  }
  if (auto why = drained_end(state, request)) {
    completion.done(why);
    return;
  }
  Placing placed = place_protected(state, request, Path(), lsp);
  // The network may have changed while the plan was made.
  if (!placed && placed.error().cause != Cause::unsupported) {
    placed = place_anew(state, request, Path(), Leaves::all);
  }
  start_new(state, std::move(request), origin, std::move(placed), std::move(completion));
}

void change_lsp(State& state, const control::Change& change, Completion completion) {
  Record& record = *state.find(record_named(state, change.name).request.name);
  Request wanted = control::accept(change, record.request, KnownNetwork(state));
  auto obstacle = obstacle_to_change(record);
  if (const Peer& ingress = state.peers.at(wanted.ingress); !ingress.is_available() && !record.working.is_at_rest()) {
    obstacle = ingress.away();
  }
  if (!obstacle && change.on_standby) {
    obstacle = obstacle_to_switching(state, record, *change.on_standby);
  }

  if (obstacle) {
    completion.done(obstacle);
    return;
  }
  const bool is_tighter = wanted.max_delay && wanted.max_delay != record.request.max_delay;
  const bool replans = change.unpin || is_tighter || wanted.egresses != record.request.egresses;
  const Errand::Kind kind = replans ? Errand::Kind::replan : Errand::Kind::change;
  Errand& errand = begin_errand(state, record, kind, std::move(completion));
  errand.concerns_bypasses = errand.concerns_bypasses || wanted.options.protection.kind == Protect::local;
  errand.asks_for_protection = change.protect || change.disjoint;
  errand.wanted = std::move(wanted);
  // Otherwise the change starts when the reroute or the return that is under way has ended.
  if (record.working.is_at_rest()) {
    pursue(state, record);
  }
}

void move_planned(State& state, const Lsp& lsp, const std::string& method, OnResult done) {
  Record* record = state.find(lsp.name);
  const auto asks_the_same = [&](const Request& request) {
    const Demand demand = demand_for(state.network(), request);
    return demand.from == lsp.from && demand.to == lsp.to && demand.bandwidth == lsp.bandwidth &&
           request.route.empty() != lsp.pinned && !request.options.wavelength &&
           request.options.protection == Protection();
  };
  if (record == nullptr || obstacle_to_change(*record) || !record->working.is_at_rest() ||
      !asks_the_same(record->request)) {
    done(Failure{Cause::stale_plan});
    return;
  }
  Placing placed = place_exactly(state, record->request, record->working, lsp);
  if (placed && !control::follows(placed->spec, record->request)) {
    placed = tl::unexpected(Failure{Cause::stale_plan});
  }
  if (!placed) {
    done(placed.error());
    return;
  }
  Errand& errand = begin_errand(state, *record, Errand::Kind::move, {std::move(done)});
  errand.wanted.emplace(record->request).method = method;
  errand.tries = 1;
  launch(state, *record, record->working, std::move(*placed), Purpose::asked);
}

void delete_lsp(State& state, const std::string& name, Completion completion) {
  begin_deletion(state, name, Errand::Kind::remove, std::move(completion));
}

void force_deletion(State& state, const std::string& name, Completion completion) {
  begin_deletion(state, name, Errand::Kind::force, std::move(completion));
}

}  // namespace gmpls::pce
