#include "lib/rsvp/engine/ingress.h"

#include <utility>

#include <fmt/core.h>

#include "lib/rsvp/engine/first_path.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/teardown.h"
#include "lib/rsvp/engine/wavelengths.h"

namespace gmpls::rsvp {
namespace {

/// More at once would overflow a neighbour's socket buffer, unless acknowledgements pace what it is sent.
constexpr std::size_t max_unpaced_setups = 64;
constexpr std::size_t max_paced_setups = 1024;
/// Lets packets on the old route arrive before its labels go.
constexpr std::chrono::milliseconds drain_time{100};

Fault fault_of(const HeadEnd& tunnel, const ErrorSpec& error) {
  return {tunnel.status.spec.options.wavelength ? wavelength_cause(error) : to_string(error.error), error.place()};
}

Path path_for(Context& context, const LspSpec& spec, const LspKey& key, ChannelSet returning = ChannelSet::all()) {
  Path path = first_path(context.config, spec, key);
  if (spec.options.wavelength) {
    ask_for_wavelength(context, *spec.options.wavelength, returning, path);
  }
  return path;
}

bool is_attempt(const HeadEnd& tunnel, const LspState& lsp) {
  return tunnel.attempt && !tunnel.attempt->replaced && tunnel.attempt->key == lsp.path.key();
}

void set_phase(Context& context, HeadEnd& tunnel, LspPhase phase, std::optional<Fault> fault = std::nullopt) {
  if (tunnel.status.phase != phase || tunnel.status.fault != fault) {
    tunnel.events.add(context.now, fault ? to_string(*fault) : "up");
    tunnel.status.phase = phase;
    tunnel.status.fault = std::move(fault);
    context.outbox.changed.push_back(tunnel.status.spec.name);
  }
}

/// A tunnel id has 16 bits, so the count of tunnels runs on into the extended id.
Session new_session(Context& context, Ipv4 endpoint) {
  const std::uint32_t count = context.tunnels_made++;
  return {endpoint, 0, static_cast<std::uint16_t>(count % UINT16_MAX + 1),
          context.config.router_id.value + count / UINT16_MAX};
}

void tear(Context& context, const std::optional<LspKey>& key, Outcome& outcome) {
  if (LspState* lsp = key ? context.lsps.find(*key) : nullptr) {
    outcome.torn.push_back(*key);
    tear_down(context, *lsp);
  }
}

void end_attempt(HeadEnd& tunnel, const Outcome& outcome) {
  const std::vector<OnOutcome> waiting = std::move(tunnel.attempt->waiting);
  tunnel.attempt.reset();
  for (const OnOutcome& done : waiting) {
    done(outcome);
  }
}

void erase_tunnel(Context& context, HeadEnd& tunnel) {
  context.outbox.changed.push_back(tunnel.status.spec.name);
  context.resources.forwarding.remove_ingress(context.outbox.changed.back());
  context.head_ends.erase(context.outbox.changed.back());
}

/// Tears down the LSP that the attempt is setting up or draining.
Outcome abandon_attempt(Context& context, HeadEnd& tunnel) {
  Outcome outcome;
  const HeadEnd::Attempt& attempt = *tunnel.attempt;
  context.setups_in_flight -= attempt.key && !attempt.replaced ? 1 : 0;
  tear(context, attempt.replaced ? attempt.replaced : attempt.key, outcome);
  return outcome;
}

void program_switch(Context& context, HeadEnd& tunnel);

void fail_attempt(Context& context, HeadEnd& tunnel, Fault fault, std::optional<ErrorSpec> error = std::nullopt) {
  Outcome outcome = abandon_attempt(context, tunnel);
  outcome.error = std::move(error);
  tunnel.events.add(context.now, "not changed: " + to_string(fault));
  outcome.fault = std::move(fault);
  end_attempt(tunnel, outcome);
  tunnel.active ? program_switch(context, tunnel) : erase_tunnel(context, tunnel);
}

void promote_attempt(Context& context, HeadEnd& tunnel) {
  HeadEnd::Attempt& attempt = *tunnel.attempt;
  --context.setups_in_flight;
  set_ingress_timer(context, *context.lsps.find(*attempt.key), never);
  attempt.replaced = std::exchange(tunnel.active, attempt.key);
  tunnel.events.add(context.now, attempt.replaced ? "changed, make before break" : "up");
  tunnel.status.spec = attempt.spec;
  tunnel.status.phase = LspPhase::up;
  tunnel.status.fault.reset();
  context.outbox.changed.push_back(attempt.spec.name);
  if (LspState* old = attempt.replaced ? context.lsps.find(*attempt.replaced) : nullptr) {
    set_ingress_timer(context, *old, context.now + drain_time);
  } else {
    end_attempt(tunnel, {});
  }
}

/// The newest of the tunnel's LSPs that has labels all the way.
LspState* carrier(Context& context, const HeadEnd& tunnel) {
  for (const auto& key : {tunnel.attempt ? tunnel.attempt->key : std::nullopt, tunnel.active}) {
    if (LspState* lsp = key ? context.lsps.find(*key) : nullptr; lsp != nullptr && lsp->reservation) {
      return lsp;
    }
  }
  return nullptr;
}

void switch_confirmed(Context& context, HeadEnd& tunnel) {
  const LspState* lsp = carrier(context, tunnel);
  if (lsp == nullptr) {
    return;
  }
  const auto refusal = context.resources.forwarding.refusal(tunnel.status.spec.name);
  const auto fault = refusal ? std::optional(Fault{*refusal, Interface{context.config.router_id}}) : std::nullopt;
  if (!is_attempt(tunnel, *lsp)) {
    set_phase(context, tunnel, fault ? LspPhase::down : LspPhase::up, fault);
  } else if (fault) {
    fail_attempt(context, tunnel, *fault);
  } else {
    promote_attempt(context, tunnel);
  }
}

void program_switch(Context& context, HeadEnd& tunnel) {
  Forwarding& forwarding = context.resources.forwarding;
  const std::string& name = tunnel.status.spec.name;
  tunnel.awaited = context.last_awaited += 2;
  const LspState* lsp = carrier(context, tunnel);
  if (lsp == nullptr) {
    forwarding.remove_ingress(name);
    return;
  }
  const LspSpec& spec = is_attempt(tunnel, *lsp) ? tunnel.attempt->spec : tunnel.status.spec;
  if (spec.options.admin_down) {
    forwarding.remove_ingress(name);
  } else {
    const auto& returning = lsp->path.upstream_label;
    forwarding.set_ingress({name,
                            spec.egresses,
                            spec.bandwidth,
                            {{lsp->next->link, lsp->reservation->stack}},
                            returning ? std::optional(returning->value) : std::nullopt});
  }
  forwarding.when_confirmed([&context, name, awaited = tunnel.awaited](TimePoint now) {
    context.now = now;
    const auto waiting = context.head_ends.find(name);
    if (waiting != context.head_ends.end() && waiting->second.awaited == awaited) {
      switch_confirmed(context, waiting->second);
    }
  });
}

void start_attempt(Context& context, HeadEnd& tunnel) {
  LspKey key{tunnel.session, {context.config.router_id}};
  // Every LSP of this node gets its own id, because some routers key their state on the sender alone.
  do {
    key.sender.lsp_id = ++context.last_lsp_id;
  } while (key.sender.lsp_id == 0 || context.lsps.find(key) != nullptr);
  Path path = path_for(context, tunnel.attempt->spec, key, tunnel.attempt->returning);
  const auto lsp = admit_path(context, std::nullopt, path);
  if (!lsp) {
    fail_attempt(context, tunnel, fault_of(tunnel, lsp.error()), lsp.error());
    return;
  }
  ++context.setups_in_flight;
  tunnel.attempt->key = key;
  (*lsp)->head_end = &tunnel;
  set_ingress_timer(context, **lsp, context.now + context.config.rsvp.setup_timeout);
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
  const auto [place, added] = context.head_ends.try_emplace(spec.name);
  HeadEnd& tunnel = place->second;
  if (added) {
    tunnel.status.spec = spec;
    tunnel.session = new_session(context, spec.endpoint);
  }
  if (tunnel.attempt && tunnel.attempt->spec == spec) {
    tunnel.attempt->waiting.push_back(std::move(done));
  } else if (tunnel.attempt) {
    done({Fault{"another change to this LSP is under way"}});
  } else if (tunnel.session.endpoint != spec.endpoint) {
    done({Fault{"an LSP of this name ends elsewhere; delete it first"}});
  } else if (tunnel.status.spec == spec && tunnel.status.phase == LspPhase::up) {
    done({});
  } else {
    context.setups_waiting.push_back(spec.name);
    tunnel.attempt.emplace({std::move(spec)}).waiting.push_back(std::move(done));
    start_waiting_setups(context);
  }
}

void restore_tunnel(Context& context, LspSpec spec, const LspKey& key) {
  const std::uint32_t wraps = key.session.extended_tunnel_id - context.config.router_id.value;
  context.tunnels_made = std::max(context.tunnels_made, wraps * UINT16_MAX + key.session.tunnel_id);
  Path path = path_for(context, spec, key);
  Forwarding& forwarding = context.resources.forwarding;
  const bool carrying = forwarding.has_ingress(spec.name) || spec.options.admin_down;
  HeadEnd& tunnel = context.head_ends[spec.name];
  tunnel = {{std::move(spec), carrying ? LspPhase::up : LspPhase::down}, key.session, key};
  const auto lsp = admit_path(context, std::nullopt, path);
  if (!lsp) {
    set_phase(context, tunnel, LspPhase::down, fault_of(tunnel, lsp.error()));
    return;
  }
  if (!carrying) {
    tunnel.status.fault = {"its ingress lost its tables"};
  }
  forwarding.claim_ingress(tunnel.status.spec.name);
  (*lsp)->head_end = &tunnel;
  set_ingress_timer(context, **lsp, context.now + context.config.rsvp.setup_timeout);
}

void start_waiting_setups(Context& context) {
  const bool paced = std::ranges::all_of(context.neighbours, [](const auto& it) { return it.second.reduces_refresh; });
  for (; !context.setups_waiting.empty() && context.setups_in_flight < (paced ? max_paced_setups : max_unpaced_setups);
       context.setups_waiting.pop_front()) {
    const auto found = context.head_ends.find(context.setups_waiting.front());
    if (found != context.head_ends.end() && found->second.attempt && !found->second.attempt->key) {
      start_attempt(context, found->second);
    }
  }
}

void remove_tunnel(Context& context, const std::string& name, OnOutcome done) {
  Outcome outcome;
  if (const auto found = context.head_ends.find(name); found != context.head_ends.end()) {
    HeadEnd& tunnel = found->second;
    if (tunnel.attempt) {
      outcome = abandon_attempt(context, tunnel);
      end_attempt(tunnel, {Fault{"the LSP was deleted meanwhile"}, outcome.torn});
    }
    tear(context, tunnel.active, outcome);
    erase_tunnel(context, tunnel);
  }
  context.resources.forwarding.when_confirmed(
      [done = std::move(done), outcome = std::move(outcome)](TimePoint) { done(outcome); });
}

void ingress_reserved(Context& context, LspState& lsp) { program_switch(context, *lsp.head_end); }

void ingress_lost(Context& context, LspState& lsp) {
  HeadEnd& tunnel = *lsp.head_end;
  if (tunnel.active == lsp.path.key()) {
    set_phase(context, tunnel, LspPhase::down,
              tunnel.status.fault.value_or(Fault{"its reservation was torn down or has expired"}));
  }
  program_switch(context, tunnel);
}

void ingress_failed(Context& context, LspState& lsp, const ErrorSpec& error) {
  HeadEnd& tunnel = *lsp.head_end;
  if (error.error.code == errors::notify_code) {
    return;
  }
  if (is_attempt(tunnel, lsp) && may_retry(context, *tunnel.attempt, error)) {
    tunnel.events.add(context.now, "trying again: " + to_string(fault_of(tunnel, error)));
    abandon_attempt(context, tunnel);
    tunnel.attempt->key.reset();
    start_attempt(context, tunnel);
  } else if (is_attempt(tunnel, lsp)) {
    fail_attempt(context, tunnel, fault_of(tunnel, error), error);
  } else if (tunnel.active == lsp.path.key()) {
    // A PathErr changes no state (RFC 2205 section 3.1.7), but it explains the ResvTear that may follow.
    set_phase(context, tunnel, lsp.reservation ? tunnel.status.phase : LspPhase::down, fault_of(tunnel, error));
    if (!lsp.reservation) {
      program_switch(context, tunnel);
    }
  }
}

void ingress_timeout(Context& context, LspState& lsp) {
  HeadEnd& tunnel = *lsp.head_end;
  if (tunnel.active == lsp.path.key()) {
    if (!lsp.reservation) {
      ingress_lost(context, lsp);
    }
    return;
  }
  if (!is_attempt(tunnel, lsp)) {
    end_attempt(tunnel, abandon_attempt(context, tunnel));
    return;
  }
  const std::string_view missing = lsp.reservation ? "confirmation from the ingress switch" : "answer to its Path";
  const std::chrono::duration<double> waited = context.config.rsvp.setup_timeout;
  fail_attempt(context, tunnel,
               {fmt::format("no {} in {} s", missing, waited.count()), context.error_at(lsp.next->link, {}).place()});
}

}  // namespace gmpls::rsvp
