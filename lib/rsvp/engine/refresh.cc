#include "lib/rsvp/engine/refresh.h"

#include <algorithm>

#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/hello.h"
#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/restart.h"
#include "lib/rsvp/engine/teardown.h"

namespace gmpls::rsvp {
namespace {

constexpr std::greater<> soonest_first;

/// RFC 2205 section 3.7.
Duration lifetime(TimeValues time) { return RsvpConfig{.refresh = time.refresh}.lifetime(); }

/// With acknowledgements a Path is not lost, so only a refusal further on is waited out.
Duration first_retry_on(Context& context, const LspState& lsp) {
  const Duration first_retry = context.config.rsvp.first_retry;
  return lsp.next && context.neighbour(context.out_channel(lsp)).reduces_refresh ? Duration(5 * first_retry)
                                                                                 : first_retry;
}

/// RFC 3473 sections 9.3 and 9.5.2: state outlasts a neighbour's restart time, and then the recovery time in which it
/// may speak of the LSP again.
bool is_awaited(Context& context, PortId channel, bool restarted) {
  return liveness_of(context, channel) == Liveness::silent ||
         (restarted && context.now < context.neighbour(channel).recovering_until);
}

void enqueue(Context& context, LspState& lsp) {
  Timers& timers = lsp.timers;
  const TimePoint next =
      std::min({timers.send_path, timers.send_resv, timers.path_expiry, timers.resv_expiry, timers.ingress});
  if (next < timers.queued) {
    timers.queued = next;
    context.timer_queue.emplace_back(next, lsp.path.key());
    std::ranges::push_heap(context.timer_queue, soonest_first);
  }
}

/// Keeps the items of LSPs that are gone from piling up under churn.
void compact_queue(Context& context) {
  if (context.timer_queue.size() < 3 * context.lsps.size() + 256) {
    return;
  }
  context.timer_queue.clear();
  for (LspState& lsp : context.lsps) {
    lsp.timers.queued = never;
    enqueue(context, lsp);
  }
}

void path_due(Context& context, LspState& lsp) {
  if (is_pending(context.neighbour(context.out_channel(lsp)), lsp.ids.path_sent)) {
    plan_next_path(context, lsp);
  } else {
    send_path(context, lsp);
  }
}

void resv_due(Context& context, LspState& lsp) {
  if (lsp.previous_restarted && context.now < context.neighbour(lsp.in_channel).recovering_until) {
    await_recovered_path(context, lsp);
    return;
  }
  lsp.previous_restarted = false;
  if (lsp.is_bound()) {
    send_resv(context, lsp);
  } else {
    plan_next_resv(context, lsp);
  }
}

/// Does one thing that is due. The LSP may be gone afterwards.
void fire(Context& context, LspState& lsp) {
  Timers& timers = lsp.timers;
  if (timers.path_expiry <= context.now && is_awaited(context, lsp.in_channel, lsp.previous_restarted)) {
    prolong(context, lsp, true);
  } else if (timers.resv_expiry <= context.now && is_awaited(context, context.out_channel(lsp), lsp.next_restarted)) {
    prolong(context, lsp, false);
  } else if (timers.path_expiry <= context.now) {
    ++context.counters.expired;
    quarantine_label(context, lsp);
    tear_down(context, lsp);
  } else if (timers.resv_expiry <= context.now) {
    ++context.counters.expired;
    timers.retry = context.config.rsvp.first_retry;
    drop_reservation(context, lsp);
  } else if (timers.ingress <= context.now) {
    timers.ingress = never;
    ingress_timeout(context, lsp);
  } else if (timers.send_path <= context.now) {
    path_due(context, lsp);
  } else if (timers.send_resv <= context.now) {
    resv_due(context, lsp);
  }
}

}  // namespace

Duration jittered_refresh(Context& context) {
  const Duration period = context.config.rsvp.refresh;
  return period / 2 + Duration(context.random() % period.count());
}

void prolong(Context& context, LspState& lsp, bool path) {
  if (path) {
    lsp.timers.path_expiry = context.now + lifetime(lsp.path.time);
  } else if (lsp.reservation) {
    lsp.timers.resv_expiry = context.now + lifetime(lsp.reservation->time);
  }
}

void start_path_timers(Context& context, LspState& lsp) {
  lsp.timers.path_heard = context.now;
  lsp.timers.path_expiry = lsp.in_link ? context.now + lifetime(lsp.path.time) : never;
  lsp.timers.send_path = never;
  lsp.timers.retry = first_retry_on(context, lsp);
  // Sending the Path on sets an earlier time, which would leave this one stale in the queue.
  if (!lsp.next) {
    enqueue(context, lsp);
  }
}

void hurry_path(Context& context, LspState& lsp) {
  lsp.timers.retry = first_retry_on(context, lsp);
  send_path(context, lsp);
}

void refresh_path(Context& context, LspState& lsp) {
  const bool early = context.now - lsp.timers.path_heard < Duration(lsp.path.time.refresh) / 2;
  lsp.timers.path_heard = context.now;
  lsp.timers.path_expiry = context.now + lifetime(lsp.path.time);
  // A neighbour that uses ids sends a whole Path only when it wants an answer.
  const bool asked = std::exchange(lsp.previous_restarted, false) || early || context.incoming_id != 0;
  if (asked && lsp.is_bound()) {
    send_resv(context, lsp);
  } else if (!lsp.next && !lsp.binding) {
    bind_labels(context, lsp);
  }
}

void refresh_reservation(Context& context, LspState& lsp, bool first) {
  prolong(context, lsp, false);
  if (std::exchange(lsp.next_restarted, false) || first) {
    plan_next_path(context, lsp);
  }
  enqueue(context, lsp);
}

void plan_next_path(Context& context, LspState& lsp) {
  const bool unanswered = !lsp.reservation || lsp.next_restarted;
  Duration wait = jittered_refresh(context);
  if (unanswered && lsp.timers.retry < wait) {
    wait = lsp.timers.retry;
    lsp.timers.retry += wait / 2;
  }
  plan_path_at(context, lsp, unanswered || lsp.ids.path_sent == 0 ? context.now + wait : never);
}

void plan_next_resv(Context& context, LspState& lsp) {
  plan_resv_at(context, lsp, lsp.ids.resv_sent == 0 ? context.now + jittered_refresh(context) : never);
}

void plan_path_at(Context& context, LspState& lsp, TimePoint time) {
  lsp.timers.send_path = time;
  enqueue(context, lsp);
}

void plan_resv_at(Context& context, LspState& lsp, TimePoint time) {
  lsp.timers.send_resv = time;
  enqueue(context, lsp);
}

void set_ingress_timer(Context& context, LspState& lsp, TimePoint time) {
  lsp.timers.ingress = time;
  enqueue(context, lsp);
}

void run_timers(Context& context) {
  auto& queue = context.timer_queue;
  while (!queue.empty() && queue.front().first <= context.now) {
    const auto [time, key] = queue.front();
    std::ranges::pop_heap(queue, soonest_first);
    queue.pop_back();
    LspState* lsp = context.lsps.find(key);
    if (lsp == nullptr || lsp->timers.queued != time) {
      continue;
    }
    fire(context, *lsp);
    if (lsp = context.lsps.find(key); lsp != nullptr) {
      lsp->timers.queued = never;
      enqueue(context, *lsp);
    }
  }
  compact_queue(context);
}

}  // namespace gmpls::rsvp
