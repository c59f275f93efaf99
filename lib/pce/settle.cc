#include "lib/pce/settle.h"

#include <utility>

#include "lib/pce/companions.h"
#include "lib/pce/debts.h"
#include "lib/pce/errands.h"
#include "lib/pce/health.h"
#include "lib/pce/lifecycle.h"
#include "lib/pce/peers.h"
#include "lib/pce/tending.h"

namespace gmpls::pce {
namespace {

std::optional<Failure> obstacle_to(const State& state, const Instance& instance) {
  return instance.booking ? obstacle(state, instance.booking->lsp()) : std::nullopt;
}

bool is_way_clear(State& state, Instance& instance) {
  if (!instance.awaited.empty()) {
    std::erase_if(instance.awaited, [](const auto& weak) { return weak.expired() || !is_held(weak.lock()->phase); });
    instance.last_debt = state.last_debt;
  }
  if (!instance.awaited.empty()) {
    state.pre_empting.insert(instance.spec.name);
    return false;
  }
  return are_debts_paid(state, instance);
}

/// Whether an instance can be released without its ingress: every link on which it leaves the ingress is down, and the
/// later nodes can keep its labels from reuse in case the ingress comes back sending.
bool is_cut_off(const State& state, const Instance& instance) {
  if (!instance.booking) {
    return false;
  }
  const Lsp& lsp = instance.booking->lsp();
  return std::ranges::all_of(lsp.hops, [&](const Hop& hop) {
    const Link& link = state.network().link(hop.link);
    const bool withholds = state.peer(link.to).revision >= control::Revision::instances;
    return (link.from != lsp.from || state.link_state(hop.link) == LinkState::down) &&
           (withholds || !instance.installer->needs_labels_withheld());
  });
}

void watch_doubtful(State& state, Instance& instance) {
  const Peer& ingress = ingress_of(state, instance);
  Path& path = instance.path;
  const auto may_carry = [&](const auto& it) {
    return (is_carrying(it->phase) || is_coming(it->phase)) && !breakage(state, *it);
  };
  if (std::ranges::none_of(path.instances, may_carry)) {
    retire(state, path, *breakage(state, instance));
    return;
  }
  const auto later = [&](const auto& it) { return is_coming(it->phase) && it.get() != &instance; };
  const auto place = std::ranges::find(path.instances, instance.shared_from_this());
  // After a restart of the PCE, nodes register one by one. Wait until the deadline for those on the route.
  const bool route_settled = !instance.timer || !obstacle_to(state, instance);
  if (!ingress.is_available() || !route_settled || std::any_of(place, path.instances.end(), later)) {
    return;
  }
  instance.last_debt = state.last_debt;
  if (!has_disowned(ingress, instance.spec.name) || are_debts_paid(state, instance)) {
    feed(state, instance, Input::ingress_back);
  }
}

void watch_stranded(State& state, Instance& instance) {
  const Record* principal = is_standby(instance.record) ? partner_record(state, instance.record.request) : nullptr;
  const Boxed<Errand>& errand = (principal != nullptr ? *principal : instance.record).errand;
  if (ingress_of(state, instance).is_available()) {
    feed(state, instance, Input::ingress_back);
  } else if ((errand && errand->kind == Errand::Kind::force) || is_cut_off(state, instance)) {
    feed(state, instance, Input::cut_off);
  }
}

/// Feeds the state machine the inputs that follow from the network's state, and not from a message or a timer.
void watch(State& state, Instance& instance) {
  if (instance.phase == Phase::queued || instance.phase == Phase::installing) {
    if (auto why = obstacle_to(state, instance)) {
      instance.note_trouble(std::move(*why));
      feed(state, instance, Input::withdraw);
    } else if (instance.phase == Phase::queued && is_way_clear(state, instance)) {
      feed(state, instance, Input::way_clear);
    }
  } else if (is_carrying(instance.phase)) {
    if (const auto why = breakage(state, instance)) {
      retire(state, instance.path, *why);
    }
  } else if (instance.phase == Phase::in_doubt) {
    watch_doubtful(state, instance);
  } else if (instance.phase == Phase::stranded) {
    watch_stranded(state, instance);
  }
}

void list(State& state, std::set<std::string>& names, const Record& record, bool belongs) {
  if (belongs) {
    names.insert(record.request.name);
    state.plan_repairs();
  } else if (!names.empty() && names.erase(record.request.name) > 0) {
    // Other LSPs' repairs may have been waiting for this one's change to end.
    state.plan_repairs();
  }
}

void list_for_repair(State& state, const Record& record) {
  const Path& path = record.working;
  const Instance* current = path.current();
  const bool kept = record.standing == Record::Standing::kept;
  const bool is_tree = record.request.egresses.size() > 1;
  const bool lacks_leaves = is_tree && current != nullptr && !reach_of(state, *current).missing.empty();
  // An LSP that has returned stays listed as displaced until its detour has been released.
  const bool arriving = !path.is_at_rest() && state.repairs.displaced.contains(record.request.name);
  list(state, state.repairs.waiting, record, kept && current == nullptr && path.is_at_rest());
  list(state, state.repairs.displaced, record, kept && (path.home || lacks_leaves || arriving));
}

void erase(State& state, Record& record) {
  if (record.errand) {
    for (Completion& completion : record.errand->waiting) {
      state.after_store.emplace_back(std::move(completion.done), record.errand->failure.unboxed());
    }
  }
  if ((!record.errand || record.errand->removes()) && !is_standby(record)) {
    state.log(record, "deleted");
  }
  const std::string name = record.request.name;
  state.save(record);
  state.repairs.misplaced.erase(name);
  unindex_protection(state, record);
  state.records.erase(name);
}

void settle(State& state, Record& record) {
  Path& path = record.working;
  const bool unstored = record.errand && record.errand->stage == Errand::Stage::unstored;
  const bool deleting = record.standing == Record::Standing::deleting && !unstored;
  if (deleting) {
    retire(state, path, {Cause::deleted});
  }
  for (const auto& instance : path.instances) {
    watch(state, *instance);
  }
  std::erase_if(path.instances, [](const auto& instance) { return instance->phase == Phase::gone; });
  tend(state, record);
  // The name is not free until the standby has gone too.
  const bool is_over =
      deleting && path.instances.empty() && (is_standby(record) || partner_record(state, record.request) == nullptr);
  if (record.errand && !unstored && !is_over) {
    run_errand(state, record);
  }
  list_for_repair(state, record);
  if (is_over && !awaits_companions(state, record)) {
    erase(state, record);
  }
}

}  // namespace

void settle_records(State& state) {
  for (const std::string& name : std::exchange(state.runnable, {})) {
    if (Record* record = state.find(name)) {
      record->runnable = false;
      state.changes.note(name);
      settle(state, *record);
    }
  }
}

}  // namespace gmpls::pce
