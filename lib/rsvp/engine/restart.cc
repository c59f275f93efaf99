#include "lib/rsvp/engine/restart.h"

#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/hello.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"

namespace gmpls::rsvp {
namespace {

constexpr std::chrono::milliseconds quiet_time{250};
/// A recovery that is still making progress is given this much longer.
constexpr std::chrono::seconds overtime{2};

/// RFC 5063 section 4.5.1: the last Path, with the hop and the label of the last Resv.
void send_recovery_path(Context& context, const LspState& lsp) {
  RecoveryPath recovery{lsp.path};
  recovery.path.hop = context.hop_back(lsp);
  recovery.path.recovery_label = advertised_label(context.config, lsp);
  context.send(lsp.in_channel, std::move(recovery));
}

bool is_complete(Context& context) {
  const auto settled = [&](const LinkConfig& link) {
    const Neighbour& neighbour = context.neighbour(link.id);
    return neighbour.link_down || link.control ||
           (liveness_of(context, link.id) == Liveness::up && neighbour.queue.empty());
  };
  const auto rebuilt = [](const LspState& lsp) { return lsp.in_link ? lsp.is_bound() : lsp.reservation.has_value(); };
  return context.recovery->unmatched.empty() && std::ranges::all_of(context.config.links, settled) &&
         !context.resources.forwarding.has_unclaimed() &&
         std::all_of(context.lsps.begin(), context.lsps.end(), rebuilt);
}

/// RFC 5495 section 5.2.2: a neighbour that is restarting too still forwards, and the nodes beyond it still wait for
/// it.
bool awaits_restarting_neighbour(Context& context) {
  const RsvpConfig& rsvp = context.config.rsvp;
  const auto unheard = [&](const LinkConfig& link) {
    return link.abilities.hello && !link.control && !context.neighbour(link.id).link_down &&
           liveness_of(context, link.id) == Liveness::unheard;
  };
  return rsvp.hello.count() > 0 && context.now < context.greetings_end + rsvp.restart_time &&
         context.resources.forwarding.has_unclaimed() && std::ranges::any_of(context.config.links, unheard);
}

/// Tells previous hops of the labels that recovery is about to remove. They would otherwise keep sending on them until
/// their state timed out.
void tell_of_lost_labels(Context& context) {
  std::vector<LspKey> lost;
  for (const LspState& lsp : context.lsps) {
    if (lsp.in_link && lsp.recovery_label() && !lsp.binding) {
      lost.push_back(lsp.path.key());
    }
  }
  for (const LspKey& key : lost) {
    if (LspState* lsp = context.lsps.find(key)) {
      lsp->told_upstream = true;
      drop_reservation(context, *lsp);
    }
  }
}

}  // namespace

void neighbour_restarted(Context& context, PortId link, const Hello& hello) {
  Neighbour& neighbour = context.neighbour(link);
  const Duration recovery_time = hello.restart ? hello.restart->recovery_time : Duration();
  const bool kept_labels = recovery_time > Duration();
  neighbour.recovering_until = context.now + recovery_time;
  // RFC 5063 section 4.4.1: only a node that announces RecoveryPaths sends them.
  const bool offers = kept_labels && hello.wants_recovery_paths && context.config.rsvp.restart_time.count() > 0;
  // RFC 5063 section 4.5.1: three are to be sent within three quarters of the time.
  neighbour.recovery_path_interval = offers ? std::optional(recovery_time / 4) : std::nullopt;
  cancel_all(neighbour);
  for (const LspKey& key : context.keys_over(link)) {
    LspState* lsp = context.lsps.find(key);
    // RFC 3473 section 9.1: a recovery time of zero says that its labels are gone.
    if (lsp != nullptr && context.goes_over(*lsp, link) && lsp->reservation && !kept_labels) {
      drop_reservation(context, *lsp);
      lsp = context.lsps.find(key);
    }
    // RFC 3473 section 9.5.3.
    if (lsp != nullptr && context.goes_over(*lsp, link)) {
      lsp->next_restarted = lsp->reservation.has_value();
      prolong(context, *lsp, false);
      hurry_path(context, *lsp);
    }
    if (lsp != nullptr && lsp->comes_over(link)) {
      lsp->previous_restarted = true;
      lsp->ids.resv_sent = 0;
      prolong(context, *lsp, true);
      await_recovered_path(context, *lsp);
    }
  }
}

void await_recovered_path(Context& context, LspState& lsp) {
  const Neighbour& neighbour = context.neighbour(lsp.in_channel);
  // The LSP's Resv is held back until the neighbour sends a Path. If none comes in time, the Resv is sent anyway, and
  // the ResvErr that it draws removes the state.
  TimePoint next = neighbour.recovering_until + overtime;
  if (neighbour.recovery_path_interval && lsp.told_upstream && lsp.binding) {
    send_recovery_path(context, lsp);
    // With refresh reduction, retransmission repeats the RecoveryPath. Without it, this timer must.
    if (const TimePoint again = context.now + *neighbour.recovery_path_interval;
        !neighbour.reduces_refresh && again < neighbour.recovering_until) {
      next = again;
    }
  }
  plan_resv_at(context, lsp, next);
}

void begin_recovery(Context& context) {
  context.recovery = {context.now + context.config.rsvp.recovery_time, context.now + quiet_time};
}

void receive_recovery_path(Context& context, PortId link, const RecoveryPath& recovery) {
  LspState* known = context.lsps.find(recovery.path.key());
  // RFC 5063 sections 4.5.2 and 4.5.2.1: no forwarding state comes of it, and a Path stands for an acknowledgement.
  if (known != nullptr) {
    if (context.goes_over(*known, link) && context.incoming_id == 0) {
      hurry_path(context, *known);
    }
  } else if (recovery.path.sender.address == context.config.router_id) {
    // Every LSP that is up from here is in the store. So this one was still being set up at the restart: tear it down.
    context.send(link, PathTear{recovery.path.session, context.hop_on(link), recovery.path.sender});
  } else if (context.recovery && context.recovery->unmatched.size() < context.config.rsvp.max_sessions_per_neighbour) {
    context.recovery->unmatched.emplace(recovery.path.key(), link);
    note_recovery(context);
  }
}

void note_recovery(Context& context) {
  if (context.recovery) {
    context.recovery->next_check = context.now + quiet_time;
    context.recovery->ends = std::max(context.recovery->ends, context.now + overtime);
  }
}

void run_recovery(Context& context) {
  if (!context.recovery || context.now < context.recovery->next_check) {
    return;
  }
  Recovery& recovery = *context.recovery;
  recovery.next_check = context.now + quiet_time;
  std::erase_if(recovery.unmatched, [&](const auto& item) { return context.lsps.find(item.first) != nullptr; });
  if (awaits_restarting_neighbour(context)) {
    note_recovery(context);
  }
  if (context.now < recovery.ends && !is_complete(context)) {
    return;
  }
  // RFC 3473 section 9.5.2, RFC 5063 section 4.5.2.3.
  for (const auto& [key, link] : recovery.unmatched) {
    context.send(link, PathTear{key.session, context.hop_on(link), key.sender});
  }
  tell_of_lost_labels(context);
  context.recovery.reset();
  context.resources.forwarding.sweep(context.now);
}

}  // namespace gmpls::rsvp
