#include "lib/rsvp/engine/refresh.h"

#include <algorithm>

#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"

namespace gmpls::rsvp {
namespace {

constexpr std::chrono::milliseconds first_retry{200};
constexpr std::greater<> soonest_first;

Duration lifetime(TimeValues time) { return RsvpConfig{.refresh = time.refresh}.lifetime(); }

/// From 0.5 R to 1.5 R.
Duration jittered_refresh(Context& context) {
  const Duration period = context.config.rsvp.refresh;
  return period / 2 + Duration(context.random() % period.count());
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
  for (auto& [key, lsp] : context.lsps) {
    lsp.timers.queued = never;
    enqueue(context, lsp);
  }
}

/// Does one thing that is due. The LSP may be gone afterwards.
void fire(Context& context, LspState& lsp) {
  Timers& timers = lsp.timers;
  if (timers.path_expiry <= context.now) {
    ++context.counters.expired;
    quarantine_label(context, lsp);
    tear_down(context, lsp);
  } else if (timers.resv_expiry <= context.now) {
    ++context.counters.expired;
    timers.retry = first_retry;
    drop_reservation(context, lsp);
  } else if (timers.ingress <= context.now) {
    timers.ingress = never;
    ingress_timeout(context, lsp);
  } else if (timers.send_path <= context.now) {
    send_path(context, lsp);
  } else if (timers.send_resv <= context.now) {
    lsp.is_bound() ? send_resv(context, lsp) : plan_next_resv(context, lsp);
  }
}

}  // namespace

void start_path_timers(Context& context, LspState& lsp) {
  lsp.timers.path_heard = context.now;
  lsp.timers.path_expiry = lsp.in_link ? context.now + lifetime(lsp.path.time) : never;
  lsp.timers.send_path = never;
  lsp.timers.retry = first_retry;
  if (!lsp.next) {
    enqueue(context, lsp);
  }
}

void hurry_path(Context& context, LspState& lsp) {
  lsp.timers.retry = first_retry;
  send_path(context, lsp);
}

void refresh_path(Context& context, LspState& lsp) {
  const bool early = context.now - lsp.timers.path_heard < Duration(lsp.path.time.refresh) / 2;
  lsp.timers.path_heard = context.now;
  lsp.timers.path_expiry = context.now + lifetime(lsp.path.time);
  if (early && lsp.is_bound()) {
    send_resv(context, lsp);
  } else if (!lsp.next && !lsp.binding) {
    bind_labels(context, lsp);
  }
}

void refresh_reservation(Context& context, LspState& lsp, TimeValues time, bool first) {
  lsp.timers.resv_expiry = context.now + lifetime(time);
  if (first) {
    plan_next_path(context, lsp);
  }
  enqueue(context, lsp);
}

void plan_next_path(Context& context, LspState& lsp) {
  Duration wait = jittered_refresh(context);
  if (!lsp.reservation && lsp.timers.retry < wait) {
    wait = lsp.timers.retry;
    lsp.timers.retry += wait / 2;
  }
  lsp.timers.send_path = context.now + wait;
  enqueue(context, lsp);
}

void plan_next_resv(Context& context, LspState& lsp) {
  lsp.timers.send_resv = context.now + jittered_refresh(context);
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
    LspState* lsp = context.find(key);
    if (lsp == nullptr || lsp->timers.queued != time) {
      continue;
    }
    fire(context, *lsp);
    if (lsp = context.find(key); lsp != nullptr) {
      lsp->timers.queued = never;
      enqueue(context, *lsp);
    }
  }
  compact_queue(context);
}

}  // namespace gmpls::rsvp
