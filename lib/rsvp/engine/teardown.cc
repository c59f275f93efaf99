#include "lib/rsvp/engine/teardown.h"

#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/local_repair.h"
#include "lib/rsvp/engine/merge_point.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/reverse.h"

namespace gmpls::rsvp {
namespace {

/// Returns the tear that is to be sent.
PathTear stop_path(Context& context, LspState& lsp, const std::vector<RawObject>& passed_on) {
  cancel(context.neighbour(context.out_channel(lsp)), std::exchange(lsp.ids.path_sent, 0));
  quarantine_reverse(context, lsp);
  send_backup_tear(context, lsp);
  const Path& path = lsp.path;
  return {path.session, context.hop_on(lsp.next->link), path.sender, path.tspec, path.adspec, passed_on};
}

}  // namespace

void receive_path_tear(Context& context, PortId link, const PathTear& tear) {
  for (LspState* lsp : context.lsps.senders_of(tear.session)) {
    // RFC 2205 section 3.1.5: the session, the sender and the previous hop must match.
    if (lsp->comes_over(link) && tear.sender.value_or(lsp->path.sender) == lsp->path.sender &&
        take_id(context, link, *lsp, lsp->ids.path_heard) && !is_held_by_backup(context, *lsp)) {
      tear_down(context, *lsp, tear.passed_on);
    }
  }
}

void receive_resv_tear(Context& context, PortId link, const ResvTear& tear) {
  for (const Flow& flow : tear.flows) {
    LspState* lsp = context.lsps.find({tear.session, flow.sender});
    // RFC 2205 section 3.1.6: the session, the style and the sender must match.
    if (lsp == nullptr || !context.goes_over(*lsp, link) ||
        (lsp->reservation && lsp->reservation->style != tear.style) ||
        !take_id(context, link, *lsp, lsp->ids.resv_heard)) {
      continue;
    }
    if (lsp->reservation) {
      drop_reservation(context, *lsp, tear.passed_on);
    } else {
      forget_id(context, link, *lsp, lsp->ids.resv_heard);
    }
  }
}

void send_path_tear(Context& context, LspState& lsp, const std::vector<RawObject>& passed_on) {
  context.send(context.out_channel(lsp), stop_path(context, lsp, passed_on));
}

void tear_down_behind_switch(Context& context, LspState& lsp) {
  if (lsp.next) {
    context.resources.forwarding.when_confirmed(
        [&context, channel = context.out_channel(lsp), tear = stop_path(context, lsp, {})](TimePoint now) {
          context.now = now;
          if (context.config.find_link(channel) != nullptr) {
            context.send(channel, tear);
          }
        });
  }
  erase_state(context, lsp);
}

void tear_down(Context& context, LspState& lsp, const std::vector<RawObject>& passed_on) {
  if (lsp.next) {
    send_path_tear(context, lsp, passed_on);
  }
  erase_state(context, lsp);
}

void leave_previous_hop(Context& context, LspState& lsp) {
  if (lsp.in_link) {
    --context.neighbour(*lsp.in_link).sessions;
    forget_id(context, lsp.in_channel, lsp, std::exchange(lsp.ids.path_heard, 0));
    leave_shared_resv(context, lsp);
  }
}

void erase_state(Context& context, LspState& lsp) {
  drop_guard(context, lsp);
  leave_previous_hop(context, lsp);
  if (lsp.next) {
    forget_id(context, context.out_channel(lsp), lsp, lsp.ids.resv_heard);
  }
  context.lsps.erase(lsp);
}

void drop_reservation(Context& context, LspState& lsp, const std::vector<RawObject>& passed_on) {
  if (lsp.told_upstream) {
    const Flow flow{flowspec_of(lsp), lsp.path.sender};
    send_upstream(context, lsp, {ResvTear{lsp.path.session, context.hop_back(lsp), style_of(lsp), {flow}, passed_on}});
  }
  forget_reservation(context, lsp);
  if (lsp.head_end != nullptr) {
    ingress_lost(context, lsp);
  }
}

}  // namespace gmpls::rsvp
