#include "lib/pce/lifecycle.h"

#include <utility>

#include "lib/pce/companions.h"
#include "lib/pce/debts.h"
#include "lib/pce/health.h"
#include "lib/pce/peers.h"

namespace gmpls::pce {
namespace {

/// Added to deadlines, so that a silent node is declared unavailable before a wait for it times out.
constexpr std::chrono::milliseconds deadline_margin{500};
constexpr std::chrono::milliseconds first_retry{100};
/// This many retries follow each other at once, each by another route. Later ones back off.
constexpr std::uint32_t prompt_retries = 3;
constexpr std::size_t most_refused_routes = 16;

Deadlines deadlines_for(const State& state, const Instance& instance) {
  return {patience(state) + deadline_margin, state.settings.install_timeout, instance.installer->drain_time()};
}

void set_timer(State& state, Instance& instance, TimePoint deadline) {
  if (const auto timer = std::exchange(instance.timer, std::nullopt)) {
    state.timers.erase(*timer);
  }
  if (deadline != never) {
    instance.timer = state.timers.emplace_hint(state.timers.end(), deadline, &instance);
  }
}

Errand* working_errand(Record& record) {
  const bool working = record.errand && record.errand->stage != Errand::Stage::concluded && !record.errand->removes();
  return working ? &*record.errand : nullptr;
}

void remember_home(const Instance& instance) {
  if (!instance.path.home && instance.spec.egresses == instance.record.request.egresses) {
    instance.path.home.emplace({instance.spec.route, instance.spec.sharing});
  }
}

/// Whether the errand makes a rerouted LSP forget its former route. Giving a route or asking for a new plan does. A
/// reoptimisation does too, unless the former route is still closed by a fault.
bool makes_new_home(const State& state, const Record& record, const Path& path) {
  const Errand& errand = *record.errand;
  if (errand.kind == Errand::Kind::move) {
    return !home_obstacle(state, record.request, path);
  }
  return errand.kind == Errand::Kind::replan || (errand.wanted && errand.wanted->route != record.request.route);
}

/// Whether an instance is the change that the errand asks for. After a restart its Purpose is lost, so compare its
/// spec.
bool is_wanted(const Errand& errand, const LspSpec& spec) {
  return errand.kind == Errand::Kind::change && errand.stage == Errand::Stage::working &&
         control::follows(spec, *errand.wanted) && control::brought_up_to_date(spec, *errand.wanted) == spec;
}

void take_over(State& state, Instance& instance) {
  Record& record = instance.record;
  Path& path = instance.path;
  const bool moved = instance.has_predecessor();
  for (auto older = path.instances.begin(); older->get() != &instance; ++older) {
    feed(state, **older, Input::replaced);
  }
  const Purpose purpose = std::exchange(instance.purpose, Purpose::known);
  const Errand* errand = working_errand(record);
  const bool asked = errand != nullptr && (purpose == Purpose::asked || is_wanted(*errand, instance.spec));
  // Only the newest instance counts: after a restart, an old one may be confirmed while its successor is in doubt. A
  // returning instance counts even with other depths than before, since its request may now rule those out.
  const bool is_home = path.home && (purpose == Purpose::homecoming || path.home->route == instance.spec.route) &&
                       path.instances.back().get() == &instance;
  if (is_home || (path.home && asked && makes_new_home(state, record, path))) {
    path.home.reset();
    state.save(record);
  }
  path.trouble.reset();
  path.setbacks.reset();
  // A link's limit or administrative groups may have changed during the setup.
  if (breach(state, instance) && state.repairs.misplaced.insert(instance.spec.name).second) {
    state.plan_repairs();
  }
  if (record.standing == Record::Standing::tentative) {
    record.standing = Record::Standing::kept;
  }
  if (purpose == Purpose::homecoming) {
    state.log(record, "back on its former route");
  } else if (purpose != Purpose::known) {
    state.log(record, moved ? "changed, make before break" : "up");
  }
  const Boxed<Failure> trouble = std::exchange(instance.trouble, {});
  if (asked) {
    const bool warns = trouble && trouble->sequel == control::Sequel::changed_anyway;
    conclude(state, record, warns ? trouble.unboxed() : std::nullopt);
  }
}

/// Records a failed setup: notes the route as refused, and sets the time of the next try.
void note_setback(State& state, Instance& instance) {
  Path& path = instance.path;
  const Failure failure = instance.trouble.unboxed().value_or(Failure{Cause::timed_out, "", "its setup"});
  Setbacks& setbacks = path.setbacks ? *path.setbacks : path.setbacks.emplace();
  if (instance.booking && (failure.cause == Cause::refused || failure.cause == Cause::timed_out)) {
    if (setbacks.refused.size() == most_refused_routes) {
      setbacks.refused.clear();
    }
    setbacks.refused.push_back(links_of(instance.booking->lsp()));
  }
  // An LSP that still carries traffic on an older instance can afford a longer back-off.
  const std::uint32_t most_doublings = path.current() != nullptr ? 9 : 5;
  if (++setbacks.count > prompt_retries || failure.cause == Cause::store_failed) {
    const std::uint32_t doublings = setbacks.count - std::min(setbacks.count, prompt_retries + 1);
    setbacks.retry_after = state.now + first_retry * (1U << std::min(doublings, most_doublings));
  }
  if (path.current() == nullptr) {
    path.trouble = failure;
  }
  state.log(instance.record, (path.current() != nullptr ? "not changed: " : "not set up: ") + to_string(failure));
  if (Errand* errand = working_errand(instance.record);
      errand != nullptr && instance.purpose == Purpose::asked && !errand->failure) {
    errand->failure = failure;
  }
}

void leave_books(State& state, Instance& instance) {
  if (instance.purpose != Purpose::known && instance.record.standing != Record::Standing::deleting) {
    note_setback(state, instance);
  } else if (instance.trouble && instance.path.current() == nullptr && !instance.path.trouble) {
    instance.path.trouble = instance.trouble;
  }
  // An instance from before a restart is gone with no successor, as when its ingress refuses to set it up again.
  // Remember its route, to return to.
  if (instance.purpose == Purpose::known && instance.record.standing != Record::Standing::deleting &&
      instance.path.find([](Phase it) { return is_carrying(it) || is_coming(it); }) == nullptr) {
    remember_home(instance);
  }
  instance.booking.reset();
  // A record that is being deleted is saved once, when it is erased.
  if (instance.record.standing != Record::Standing::deleting) {
    state.save(instance.record);
  }
  for (const std::string& name : std::exchange(state.pre_empting, {})) {
    if (Record* winner = state.find(name)) {
      state.wake(*winner);
    }
  }
  state.plan_repairs();
}

void amended(State& state, Instance& instance, Input input) {
  Record& record = instance.record;
  const Boxed<Failure> trouble = std::exchange(instance.trouble, {});
  if (const Errand* errand = working_errand(record)) {
    if (input == Input::installed) {
      instance.spec = control::brought_up_to_date(std::move(instance.spec), *errand->wanted);
      state.log(record, "changed in place");
    }
    conclude(state, record, trouble.unboxed());
  }
}

std::optional<Input> act(State& state, Instance& instance, Action action, Input input) {
  switch (action) {
    case Action::install:
      return instance.installer->install(state, instance);
    case Action::cancel:
      instance.note_trouble({Cause::timed_out, "", "its setup"});
      return instance.installer->cancel(state, instance);
    case Action::take_over:
      take_over(state, instance);
      break;
    case Action::amend:
      if (const Errand* errand = working_errand(instance.record)) {
        send(state, ingress_of(state, instance),
             control::AmendLsp{control::brought_up_to_date(instance.spec, *errand->wanted)},
             {Ticket::Kind::amendment, &instance});
      }
      break;
    case Action::amended:
      amended(state, instance, input);
      break;
    case Action::stop:
      send(state, ingress_of(state, instance), control::RemoveLsp{instance.spec.name}, {Ticket::Kind::stop, &instance});
      return ingress_of(state, instance).is_available() ? std::nullopt : std::optional(Input::ingress_lost);
    case Action::release:
    case Action::abandon:
      if (action == Action::release) {
        release(state, instance);
      } else {
        abandon(state, instance);
      }
      leave_books(state, instance);
      return instance.unpaid == 0 ? std::optional(Input::paid) : std::nullopt;
    case Action::forget:
      leave_books(state, instance);
      break;
    case Action::none:
      break;
  }
  return std::nullopt;
}

void launch_companion(State& state, const Instance& protected_one, Placed::Companion placed) {
  Record& record = state.records[placed.request.name];
  record.request = std::move(placed.request);
  const bool asked = protected_one.purpose == Purpose::asked;
  if (asked && is_standby(record)) {
    record.working.home.reset();
  }
  launch(state, record, record.working, {std::move(placed.spec), std::move(placed.booking)},
         asked ? Purpose::asked : Purpose::detour)
      .awaited = protected_one.awaited;
}

}  // namespace

void feed(State& state, Instance& instance, Input input) {
  const auto taken = step(instance.phase, input, state.now, deadlines_for(state, instance));
  if (!taken) {
    return;
  }
  // The deadline is set only on entering a phase, so repeating a command does not extend it.
  if (const Phase before = std::exchange(instance.phase, taken->next); before != taken->next) {
    state.stopping += taken->next == Phase::stopping ? 1 : 0;
    state.stopping -= before == Phase::stopping ? 1 : 0;
    set_timer(state, instance, taken->deadline);
    if (const Protection& protection = instance.spec.options.protection;
        protection.kind == Protect::local || protection.is_bypass()) {
      state.review_bypasses();
    }
  }
  state.wake(instance.record);
  if (const auto next = act(state, instance, taken->action, input)) {
    feed(state, instance, *next);
  }
}

void command_answered(State& state, Instance& instance, const Ticket& ticket, control::Reply reply) {
  if (!reply.torn.empty()) {
    for (const auto& other : instance.path.instances) {
      // The keys in the reply to a successful setup are those of the instance that it replaced, not its own.
      if (other.get() != &instance || reply.fault || ticket.kind == Ticket::Kind::stop) {
        other->installer->torn(reply.torn);
      }
    }
  }
  std::optional<Input> input;
  if (ticket.kind == Ticket::Kind::stop) {
    input = Input::stopped;
  } else if (ticket.kind == Ticket::Kind::amendment && instance.phase == Phase::amending) {
    input = reply.fault ? Input::refused : Input::installed;
    if (reply.fault) {
      instance.trouble = state.te.explain(*reply.fault);
    }
  } else if (ticket.kind != Ticket::Kind::amendment &&
             (instance.phase == Phase::installing || instance.phase == Phase::cancelling)) {
    input = instance.installer->answered(state, instance, ticket.number, std::move(reply));
  }
  if (input) {
    feed(state, instance, *input);
  }
}

void run_timers(State& state) {
  while (!state.timers.empty() && state.timers.begin()->first <= state.now) {
    Instance& instance = *state.timers.begin()->second;
    set_timer(state, instance, never);
    feed(state, instance, Input::timeout);
  }
}

Instance& launch(State& state, Record& record, Path& path, Placed placed, Purpose purpose) {
  if (const Instance* current = path.current(); current != nullptr && purpose == Purpose::detour) {
    remember_home(*current);
  }
  placed.spec.instance = ++state.last_instance;
  const auto instance = std::make_shared<Instance>(record, path, std::move(placed.spec), purpose);
  instance->booking = std::move(placed.booking);
  instance->last_debt = state.last_debt;
  for (Record* victim : placed.victims) {
    await_release(*instance, victim->working);
    retire(state, victim->working, {Cause::pre_empted, record.request.name});
  }
  path.instances.push_back(instance);
  state.repairs.waiting.erase(record.request.name);
  state.save(record);
  index_protection(state, record);
  for (Placed::Companion& companion : placed.companions) {
    launch_companion(state, *instance, std::move(companion));
  }
  return *instance;
}

Instance& take_on(State& state, Record& record, Path& path, LspSpec spec) {
  if ((spec.instance & made_by_ingress) == 0) {
    state.last_instance = std::max(state.last_instance, spec.instance);
  }
  const auto instance = std::make_shared<Instance>(record, path, std::move(spec), Purpose::known);
  // Insert it before any instance that is being installed, since that one is to replace it.
  const auto newer = std::ranges::find_if(path.instances, [](const auto& it) { return it->phase < Phase::in_doubt; });
  path.instances.insert(newer, instance);
  instance->phase = Phase::in_doubt;
  set_timer(state, *instance, deadline_of(Phase::in_doubt, state.now, deadlines_for(state, *instance)));
  enter_in_books(state, *instance);
  index_protection(state, record);
  state.repairs.review = true;
  state.wake(record);
  return *instance;
}

void retire(State& state, Path& path, const Failure& why) {
  Instance* oldest = path.find([](Phase phase) { return is_carrying(phase) || is_coming(phase); });
  if (oldest == nullptr) {
    return;
  }
  Record& record = oldest->record;
  if (record.standing != Record::Standing::deleting) {
    if (oldest->purpose != Purpose::detour) {
      remember_home(*oldest);
    }
    path.trouble = why;
    state.log(record, "down: " + to_string(why));
  }
  for (const auto& instance : path.instances) {
    instance->note_trouble(why);
    feed(state, *instance, Input::retire);
  }
}

void await_release(Instance& instance, const Path& path) {
  for (const auto& other : path.instances) {
    if (other.get() != &instance && is_held(other->phase)) {
      instance.awaited.push_back(other);
    }
  }
}

void conclude(State& state, Record& record, std::optional<Failure> failure) {
  Errand& errand = *record.errand;
  errand.stage = Errand::Stage::concluded;
  if (errand.wanted) {
    if (!failure || failure->sequel == control::Sequel::changed_anyway) {
      record.request = std::move(*errand.wanted);
    }
    errand.wanted.reset();
    state.save(record);
  }
  if (failure && record.standing == Record::Standing::tentative) {
    record.standing = Record::Standing::deleting;
    state.save(record);
  }
  errand.failure = failure;
  state.wake(record);
}

void enter_in_books(State& state, Instance& instance) {
  if (instance.booking || !is_held(instance.phase)) {
    return;
  }
  if (const auto lsp = state.te.lsp_of(instance.spec)) {
    instance.booking = kind_of(instance.spec.options).record(*state.books, *lsp, instance.spec.options);
  }
}

}  // namespace gmpls::pce
