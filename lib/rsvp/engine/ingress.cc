#include "lib/rsvp/engine/ingress.h"

#include <utility>

#include <fmt/core.h>

#include "lib/node/roles.h"
#include "lib/rsvp/engine/first_path.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/path_protection.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"
#include "lib/rsvp/engine/wavelengths.h"

namespace gmpls::rsvp {
namespace {

using Stage = HeadEnd::Stage;
using Input = HeadEnd::Input;
using Instance = HeadEnd::Instance;

/// The most setups under way at once. More would overflow a neighbour's socket buffer, unless its acknowledgements pace
/// what we send.
constexpr std::size_t max_unpaced_setups = 64;
constexpr std::size_t max_paced_setups = 1024;
/// Lets packets on the old route arrive before its labels go.
constexpr std::chrono::milliseconds drain_time{100};
constexpr const char* link_removed = "its first link was removed";

/// Takes one step of the state machine, which may erase `head_end`. `outcome` has the fault, if the input has one, and
/// is returned with what the step tore down.
Outcome feed(Context& context, HeadEnd& head_end, Instance& instance, Input input, Outcome outcome = {});

Outcome refusal_of(const HeadEnd& head_end, const ErrorSpec& error) {
  const bool optical = static_cast<bool>(head_end.status.spec.options.wavelength);
  return {Fault{optical ? wavelength_cause(error) : to_string(error.error), error.place()}, {}, error};
}

Path path_for(Context& context, const LspSpec& spec, const LspKey& key, ChannelSet returning = ChannelSet::all()) {
  Path path = first_path(context.config, spec, key);
  mark_path_protection(context, spec, path);
  if (spec.options.wavelength) {
    ask_for_wavelength(context, *spec.options.wavelength, returning, path);
  }
  return path;
}

Instance& instance_of(const LspState& lsp) {
  HeadEnd& head_end = *lsp.head_end;
  if (head_end.current.key == lsp.path.key()) {
    return head_end.current;
  }
  return head_end.attempt->incoming.key == lsp.path.key() ? head_end.attempt->incoming : head_end.attempt->outgoing;
}

LspState* state_of(Context& context, const Instance& instance) {
  return instance.key ? context.lsps.find(*instance.key) : nullptr;
}

void show(Context& context, HeadEnd& head_end, LspPhase phase, std::optional<Fault> fault = std::nullopt) {
  if (head_end.status.phase != phase || head_end.status.fault != fault) {
    head_end.events.add(context.now, fault ? to_string(*fault) : "up");
    head_end.status.phase = phase;
    head_end.status.fault = std::move(fault);
    context.outbox.changed.push_back(head_end.status.spec.name);
  }
}

/// A tunnel id has only 16 bits, so the rest of the tunnel's number goes in the extended tunnel id.
Session new_session(Context& context, Ipv4 endpoint) {
  const std::uint32_t count = context.tunnels_made++;
  return {endpoint, 0, static_cast<std::uint16_t>(count % UINT16_MAX + 1),
          context.config.router_id.value + count / UINT16_MAX};
}

void tear(Context& context, Instance& instance, Outcome& outcome) {
  if (LspState* lsp = state_of(context, instance)) {
    outcome.torn.push_back(*instance.key);
    if (instance.stage == Stage::gone) {
      tear_down_behind_switch(context, *lsp);
    } else {
      tear_down(context, *lsp);
    }
  }
  instance.key.reset();
}

void end_attempt(HeadEnd& head_end, const Outcome& outcome) {
  const std::vector<OnOutcome> waiting = std::move(head_end.attempt->waiting);
  head_end.attempt.reset();
  for (const OnOutcome& done : waiting) {
    done(outcome);
  }
}

void erase_head_end(Context& context, HeadEnd& head_end) {
  context.outbox.changed.push_back(head_end.status.spec.name);
  context.resources.forwarding.remove_ingress(context.outbox.changed.back());
  context.head_ends.erase(context.outbox.changed.back());
}

/// The newest instance that has labels all the way.
LspState* carrier(Context& context, const HeadEnd& head_end) {
  for (const Instance* instance : {head_end.attempt ? &head_end.attempt->incoming : nullptr, &head_end.current}) {
    if (LspState* lsp = instance != nullptr ? state_of(context, *instance) : nullptr;
        lsp != nullptr && lsp->reservation) {
      return lsp;
    }
  }
  return nullptr;
}

void switch_confirmed(Context& context, HeadEnd& head_end) {
  const LspState* lsp = carrier(context, head_end);
  if (lsp == nullptr) {
    return;
  }
  if (const auto refusal = context.resources.forwarding.refusal(head_end.status.spec.name)) {
    feed(context, head_end, instance_of(*lsp), Input::failed, {Fault{*refusal, Interface{context.config.router_id}}});
  } else {
    feed(context, head_end, instance_of(*lsp), Input::confirmed);
  }
}

void program_switch(Context& context, HeadEnd& head_end) {
  Forwarding& forwarding = context.resources.forwarding;
  const std::string& name = head_end.status.spec.name;
  head_end.awaited = context.last_awaited += 2;
  const LspState* lsp = carrier(context, head_end);
  if (lsp == nullptr) {
    forwarding.remove_ingress(name);
    return;
  }
  const LspSpec& spec = instance_of(*lsp).stage == Stage::signalling ? head_end.attempt->spec : head_end.status.spec;
  if (spec.options.admin_down) {
    forwarding.remove_ingress(name);
  } else {
    IngressEntry entry = ingress_entry(context.config, spec, {output_of(context.config, *lsp)});
    if (entry.target) {
      const auto [session, sender] = lsp->path.key();
      *entry.target = {session.endpoint, session.tunnel_id, sender.lsp_id, session.extended_tunnel_id, sender.address};
    }
    if (const auto& returning = lsp->path.upstream_label) {
      entry.returning = returning->value;
    }
    forwarding.set_ingress(std::move(entry));
  }
  forwarding.when_confirmed([&context, name, awaited = head_end.awaited](TimePoint now) {
    context.now = now;
    if (HeadEnd* waiting = context.head_ends.find(name); waiting != nullptr && waiting->awaited == awaited) {
      switch_confirmed(context, *waiting);
    }
  });
}

void signal(Context& context, HeadEnd& head_end) {
  HeadEnd::Attempt& attempt = *head_end.attempt;
  LspKey key{head_end.session, {context.config.router_id}};
  // Every LSP of this node gets its own id, because some routers key their state on the sender alone.
  do {
    key.sender.lsp_id = ++context.last_lsp_id;
  } while (key.sender.lsp_id == 0 || context.lsps.find(key) != nullptr);
  Path path = path_for(context, attempt.spec, key, attempt.returning);
  const auto lsp = admit_path(context, std::nullopt, path);
  if (!lsp) {
    feed(context, head_end, attempt.incoming, Input::failed, refusal_of(head_end, lsp.error()));
    return;
  }
  attempt.incoming.key = key;
  (*lsp)->head_end = &head_end;
  set_ingress_timer(context, **lsp, context.now + context.config.rsvp.setup_timeout);
}

void give_up(Context& context, HeadEnd& head_end, const Outcome& outcome) {
  head_end.events.add(context.now, "not changed: " + to_string(*outcome.fault));
  end_attempt(head_end, outcome);
  if (head_end.current.stage == Stage::gone) {
    erase_head_end(context, head_end);
  } else {
    program_switch(context, head_end);
  }
}

void take_over(Context& context, HeadEnd& head_end) {
  HeadEnd::Attempt& attempt = *head_end.attempt;
  set_ingress_timer(context, *state_of(context, attempt.incoming), never);
  attempt.outgoing = std::exchange(head_end.current, std::exchange(attempt.incoming, {}));
  head_end.events.add(context.now, attempt.outgoing.key ? "changed, make before break" : "up");
  head_end.status.spec = attempt.spec;
  head_end.status.phase = LspPhase::up;
  head_end.status.fault.reset();
  context.outbox.changed.push_back(attempt.spec.name);
  if (HeadEnd* partner = partner_of(context, attempt.spec)) {
    remark_path_protection(context, head_end);
    remark_path_protection(context, *partner);
  }
  if (state_of(context, attempt.outgoing) != nullptr) {
    feed(context, head_end, attempt.outgoing, Input::replaced);
  } else {
    end_attempt(head_end, {});
  }
}

Outcome feed(Context& context, HeadEnd& head_end, Instance& instance, Input input, Outcome outcome) {
  const auto [next, action] = HeadEnd::step(instance.stage, input);
  context.setups_in_flight += next == Stage::signalling ? 1 : 0;
  context.setups_in_flight -= std::exchange(instance.stage, next) == Stage::signalling ? 1 : 0;
  switch (action) {
    case HeadEnd::Action::signal:
      tear(context, instance, outcome);
      signal(context, head_end);
      break;
    case HeadEnd::Action::take_over:
      take_over(context, head_end);
      break;
    case HeadEnd::Action::give_up:
      tear(context, instance, outcome);
      give_up(context, head_end, outcome);
      break;
    case HeadEnd::Action::show_up:
      show(context, head_end, LspPhase::up);
      break;
    case HeadEnd::Action::show_down:
      show(context, head_end, LspPhase::down, outcome.fault);
      break;
    case HeadEnd::Action::drain:
      set_ingress_timer(context, *state_of(context, instance), context.now + drain_time);
      break;
    case HeadEnd::Action::finish:
      tear(context, instance, outcome);
      end_attempt(head_end, outcome);
      break;
    case HeadEnd::Action::tear:
      tear(context, instance, outcome);
      break;
    case HeadEnd::Action::none:
      break;
  }
  return outcome;
}

/// A change of administrative state keeps the LSP's labels, and travels in its own Path (RFC 3473 section 7.2).
void amend(Context& context, HeadEnd& head_end, LspSpec spec, OnOutcome done) {
  if (spec.options.admin_down != head_end.status.spec.options.admin_down) {
    head_end.events.add(context.now, spec.options.admin_down ? "administratively down" : "administratively up");
    if (LspState* lsp = state_of(context, head_end.current)) {
      lsp->path.admin = first_path(context.config, spec, lsp->path.key()).admin;
      send_path(context, *lsp);
    }
  }
  head_end.status.spec = std::move(spec);
  context.outbox.changed.push_back(head_end.status.spec.name);
  program_switch(context, head_end);
  context.resources.forwarding.when_confirmed([done = std::move(done)](TimePoint) { done({}); });
}

}  // namespace

void set_tunnel(Context& context, LspSpec spec, OnOutcome done) {
  const auto& wavelength = spec.options.wavelength;
  auto fault = wavelength ? wavelength_fault(context, *wavelength) : std::nullopt;
  fault = fault ? fault : spec_fault(context.config, spec);
  if (fault) {
    done({Fault{std::move(*fault)}});
    return;
  }
  const auto [head_end, added] = context.head_ends.add(spec.name);
  if (added) {
    head_end.status.spec = spec;
    // RFC 4872 section 7.1.
    const HeadEnd* partner = partner_of(context, spec);
    head_end.session = partner != nullptr ? partner->session : new_session(context, spec.endpoint);
  }
  if (head_end.attempt && head_end.attempt->spec == spec) {
    head_end.attempt->waiting.push_back(std::move(done));
  } else if (head_end.attempt) {
    done({Fault{"another change to this LSP is under way"}});
  } else if (head_end.session.endpoint != spec.endpoint) {
    done({Fault{"an LSP of this name ends elsewhere; delete it first"}});
  } else if (!added && head_end.status.spec != spec && holds_the_same(spec, head_end.status.spec)) {
    amend(context, head_end, std::move(spec), std::move(done));
  } else if (head_end.status.spec == spec && head_end.current.stage == Stage::up) {
    done({});
  } else {
    context.setups_waiting.push_back(spec.name);
    head_end.attempt.emplace({std::move(spec)}).waiting.push_back(std::move(done));
    start_waiting_setups(context);
  }
}

void cancel_attempt(Context& context, const std::string& name, InstanceId instance, OnOutcome done) {
  const Outcome cancelled{Fault{"its setup was given up"}};
  HeadEnd* found = context.head_ends.find(name);
  if (found == nullptr) {
    done(cancelled);
    return;
  }
  HeadEnd& head_end = *found;
  if (head_end.attempt && head_end.attempt->spec.instance == instance) {
    head_end.attempt->waiting.push_back(std::move(done));
    feed(context, head_end, head_end.attempt->incoming, Input::failed, cancelled);
  } else {
    done(head_end.current.key && head_end.status.spec.instance == instance ? Outcome() : cancelled);
  }
}

void restore_tunnel(Context& context, LspSpec spec, const LspKey& key) {
  const std::uint32_t wraps = key.session.extended_tunnel_id - context.config.router_id.value;
  context.tunnels_made = std::max(context.tunnels_made, wraps * UINT16_MAX + key.session.tunnel_id);
  Path path = path_for(context, spec, key);
  Forwarding& forwarding = context.resources.forwarding;
  // One that is administratively down has no entry, and so no record of the wavelength on which it came back.
  const bool needs_no_entry =
      spec.options.admin_down && !(spec.options.wavelength && spec.options.wavelength->bidirectional);
  const bool carrying = forwarding.has_ingress(spec.name) || needs_no_entry;
  HeadEnd& head_end = context.head_ends[spec.name];
  head_end = {{std::move(spec), LspPhase::up}, key.session, {Stage::up, key}};
  const auto lsp = admit_path(context, std::nullopt, path);
  if (!lsp) {
    feed(context, head_end, head_end.current, Input::failed, refusal_of(head_end, lsp.error()));
    return;
  }
  if (!carrying) {
    feed(context, head_end, head_end.current, Input::failed, {Fault{"its ingress lost its tables"}});
  }
  forwarding.claim_ingress(head_end.status.spec.name);
  (*lsp)->head_end = &head_end;
  set_ingress_timer(context, **lsp, context.now + context.config.rsvp.setup_timeout);
}

void readmit_stranded(Context& context) {
  for (auto& [name, head_end] : context.head_ends) {
    // It has no Path state if its first link was removed, or if it had no way out when the daemon started.
    if (head_end.attempt || !head_end.current.key || state_of(context, head_end.current) != nullptr) {
      continue;
    }
    Path path = path_for(context, head_end.status.spec, *head_end.current.key);
    if (const auto lsp = admit_path(context, std::nullopt, path)) {
      (*lsp)->head_end = &head_end;
    }
  }
}

void start_waiting_setups(Context& context) {
  const bool paced = std::ranges::all_of(context.neighbours, [](const auto& it) { return it.second.reduces_refresh; });
  for (; !context.setups_waiting.empty() && context.setups_in_flight < (paced ? max_paced_setups : max_unpaced_setups);
       context.setups_waiting.pop_front()) {
    HeadEnd* found = context.head_ends.find(context.setups_waiting.front());
    if (found != nullptr && found->attempt) {
      feed(context, *found, found->attempt->incoming, Input::turn);
    }
  }
}

void remove_tunnel(Context& context, const std::string& name, OnOutcome done) {
  Outcome outcome;
  if (HeadEnd* found = context.head_ends.find(name)) {
    HeadEnd& head_end = *found;
    context.resources.forwarding.remove_ingress(name);
    if (head_end.attempt) {
      for (Instance* instance : {&head_end.attempt->incoming, &head_end.attempt->outgoing}) {
        outcome = feed(context, head_end, *instance, Input::removed, std::move(outcome));
      }
      end_attempt(head_end, {Fault{"the LSP was deleted meanwhile"}, outcome.torn});
    }
    outcome = feed(context, head_end, head_end.current, Input::removed, std::move(outcome));
    erase_head_end(context, head_end);
  }
  context.resources.forwarding.when_confirmed(
      [done = std::move(done), outcome = std::move(outcome)](TimePoint) { done(outcome); });
}

void ingress_reserved(Context& context, LspState& lsp) { program_switch(context, *lsp.head_end); }

void ingress_lost(Context& context, LspState& lsp) {
  HeadEnd& head_end = *lsp.head_end;
  if (&instance_of(lsp) == &head_end.current) {
    feed(context, head_end, head_end.current, Input::failed,
         {head_end.status.fault.value_or(Fault{"its reservation was torn down or has expired"})});
  }
  program_switch(context, head_end);
}

void ingress_failed(Context& context, LspState& lsp, const ErrorSpec& error) {
  if (error.error == errors::locally_repaired) {
    lsp.head_end->events.add(context.now, to_string(*refusal_of(*lsp.head_end, error).fault));
  }
  if (error.error.code == errors::notify_code) {
    return;
  }
  HeadEnd& head_end = *lsp.head_end;
  Instance& instance = instance_of(lsp);
  const Outcome refusal = refusal_of(head_end, error);
  if (instance.stage == Stage::signalling && may_retry(context, *head_end.attempt, error)) {
    head_end.events.add(context.now, "trying again: " + to_string(*refusal.fault));
    feed(context, head_end, instance, Input::try_again);
  } else if (&instance != &head_end.current) {
    feed(context, head_end, instance, Input::failed, refusal);
  } else if (lsp.reservation) {
    // A PathErr changes no state (RFC 2205 section 3.1.7), but it explains the ResvTear that may follow.
    show(context, head_end, head_end.status.phase, refusal.fault);
  } else {
    feed(context, head_end, instance, Input::failed, refusal);
    program_switch(context, head_end);
  }
}

void ingress_stranded(Context& context, LspState& lsp) {
  HeadEnd& head_end = *lsp.head_end;
  Instance& instance = instance_of(lsp);
  const Outcome outcome{Fault{link_removed, Interface{context.config.router_id}}};
  if (&instance == &head_end.current) {
    tear_down(context, lsp);
    feed(context, head_end, instance, Input::failed, outcome);
  } else {
    feed(context, head_end, instance, Input::timeout, instance.stage == Stage::signalling ? outcome : Outcome());
  }
}

void ingress_timeout(Context& context, LspState& lsp) {
  Instance& instance = instance_of(lsp);
  Outcome outcome;
  if (instance.stage == Stage::signalling) {
    const std::string_view missing = lsp.reservation ? "confirmation from the ingress switch" : "answer to its Path";
    const std::chrono::duration<double> waited = context.config.rsvp.setup_timeout;
    outcome.fault = {fmt::format("no {} in {} s", missing, waited.count()),
                     context.error_at(lsp.next->link, {}).place()};
  }
  if (&instance != &lsp.head_end->current) {
    feed(context, *lsp.head_end, instance, Input::timeout, std::move(outcome));
  } else if (!lsp.reservation) {
    ingress_lost(context, lsp);
  }
}

}  // namespace gmpls::rsvp
