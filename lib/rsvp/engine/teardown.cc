#include "lib/rsvp/engine/teardown.h"

#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reservation.h"

namespace gmpls::rsvp {

void receive_path_tear(Context& context, LinkId link, const PathTear& tear) {
  for (LspState* lsp : context.lsps.senders_of(tear.session)) {
    if (lsp->in_link == link && tear.sender.value_or(lsp->path.sender) == lsp->path.sender &&
        take_id(context, link, *lsp, lsp->ids.path_heard)) {
      tear_down(context, *lsp);
    }
  }
}

void receive_resv_tear(Context& context, LinkId link, const ResvTear& tear) {
  for (const Flow& flow : tear.flows) {
    LspState* lsp = context.lsps.find({tear.session, flow.sender});
    if (lsp != nullptr && lsp->leaves_by(link) && take_id(context, link, *lsp, lsp->ids.resv_heard)) {
      lsp->reservation ? drop_reservation(context, *lsp) : forget_id(context, link, *lsp, lsp->ids.resv_heard);
    }
  }
}

void send_path_tear(Context& context, LspState& lsp) {
  cancel(context.neighbour(lsp.next->link), std::exchange(lsp.ids.path_sent, 0));
  const Path& path = lsp.path;
  context.send(lsp.next->link,
               PathTear{path.session, context.hop_on(lsp.next->link), path.sender, path.tspec, path.adspec});
}

void tear_down(Context& context, LspState& lsp) {
  if (lsp.next) {
    send_path_tear(context, lsp);
  }
  erase_state(context, lsp);
}

void leave_previous_hop(Context& context, LspState& lsp) {
  if (lsp.in_link) {
    --context.neighbour(*lsp.in_link).sessions;
    forget_id(context, *lsp.in_link, lsp, std::exchange(lsp.ids.path_heard, 0));
  }
}

void erase_state(Context& context, LspState& lsp) {
  leave_previous_hop(context, lsp);
  if (lsp.next) {
    forget_id(context, lsp.next->link, lsp, lsp.ids.resv_heard);
  }
  context.outbox.removed.push_back(lsp.path.key());
  context.lsps.erase(lsp);
}

void drop_reservation(Context& context, LspState& lsp) {
  if (lsp.told_upstream) {
    context.send(
        *lsp.in_link,
        ResvTear{lsp.path.session, context.hop_back(lsp), style_of(lsp), {{flowspec_of(lsp), lsp.path.sender}}});
  }
  forget_reservation(context, lsp);

  if (lsp.head_end != nullptr) {
    ingress_lost(context, lsp);
  }
}

}  // namespace gmpls::rsvp
