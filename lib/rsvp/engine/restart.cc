#include "lib/rsvp/engine/restart.h"

#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/hello.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/teardown.h"

namespace gmpls::rsvp {
namespace {

constexpr std::chrono::milliseconds quiet_time{250};
/// A recovery that is still making progress is given this much longer.
constexpr std::chrono::seconds overtime{2};

void send_recovery_path(Context& context, const LspState& lsp) {
  RecoveryPath recovery{lsp.path};
  recovery.path.hop = context.hop_back(lsp);
  const LabelStack& stack = lsp.binding->stack;
  recovery.path.recovery_label = {stack.empty() ? implicit_null : stack.front(), lsp.path.request.generalized};
  context.send(*lsp.in_link, std::move(recovery));
}

bool is_complete(Context& context) {
  const auto settled = [&](const LinkConfig& link) {
    const Neighbour& neighbour = context.neighbour(link.id);
    return neighbour.link_down || (neighbour.liveness == Liveness::up && neighbour.queue.empty());
  };
  const auto rebuilt = [](const LspState& lsp) { return lsp.in_link ? lsp.is_bound() : lsp.reservation.has_value(); };
  return context.recovery->unmatched.empty() && std::ranges::all_of(context.config.links, settled) &&
         !context.resources.forwarding.has_unclaimed() &&
         std::all_of(context.lsps.begin(), context.lsps.end(), rebuilt);
}

}  // namespace

void neighbour_restarted(Context& context, LinkId link, const Hello& hello) {
  Neighbour& neighbour = context.neighbour(link);
  const Duration recovery_time = hello.restart ? hello.restart->recovery_time : Duration();
  const bool kept_labels = recovery_time > Duration();
  neighbour.recovering_until = context.now + recovery_time;
  cancel_all(neighbour);
  for (const LspKey& key : context.keys_on(link)) {
    LspState* lsp = context.lsps.find(key);
    if (lsp != nullptr && lsp->leaves_by(link) && lsp->reservation && !kept_labels) {
      drop_reservation(context, *lsp);
      lsp = context.lsps.find(key);
    }
    if (lsp != nullptr && lsp->leaves_by(link)) {
      lsp->next_restarted = lsp->reservation.has_value();
      prolong(context, *lsp, false);
      hurry_path(context, *lsp);
    } else if (lsp != nullptr) {
      // Its Resv waits for a Path. If none comes, the Resv draws the error that ends the state.
      lsp->previous_restarted = true;
      lsp->ids.resv_sent = 0;
      prolong(context, *lsp, true);
      plan_resv_at(context, *lsp, neighbour.recovering_until + overtime);
      if (kept_labels && hello.wants_recovery_paths && lsp->is_bound()) {
        send_recovery_path(context, *lsp);
      }
    }
  }
}

void begin_recovery(Context& context) {
  context.recovery = {context.now + context.config.rsvp.recovery_time, context.now + quiet_time};
}

void receive_recovery_path(Context& context, LinkId link, const RecoveryPath& recovery) {
  if (context.recovery && context.lsps.find(recovery.path.key()) == nullptr &&
      context.recovery->unmatched.size() < context.config.rsvp.max_sessions_per_neighbour) {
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
  if (context.now < recovery.ends && !is_complete(context)) {
    return;
  }
  for (const auto& [key, link] : recovery.unmatched) {
    context.send(link, PathTear{key.session, context.hop_on(link), key.sender});
  }
  context.recovery.reset();
  context.resources.forwarding.sweep(context.now);
}

}  // namespace gmpls::rsvp
