#include "lib/rsvp/engine/errors.h"

#include <utility>

#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"

namespace gmpls::rsvp {

void receive_path_err(Context& context, LinkId link, PathErr error) {
  LspState* lsp = error.sender ? context.lsps.find({error.session, *error.sender}) : nullptr;
  if (lsp == nullptr || !lsp->leaves_by(link)) {
    return;
  }
  // RFC 3473 section 4.4. A late error must not pass for news of state that has been made again since.
  const bool late = context.incoming_id != 0 && lsp->ids.resv_heard != 0 &&
                    static_cast<std::int32_t>(context.incoming_id - lsp->ids.resv_heard) < 0;
  const bool removed = (error.error.flags & ErrorSpec::path_state_removed) != 0;
  if (late) {
    return;
  }
  if (lsp->head_end != nullptr) {
    if (removed) {
      forget_reservation(context, *lsp);
    }
    ingress_failed(context, *lsp, error.error);
    return;
  }
  context.send(*lsp->in_link, std::move(error));
  if (removed) {
    drop_reservation(context, *lsp);
    tear_down(context, *lsp);
  }
}

void receive_resv_err(Context& context, LinkId link, const ResvErr& error) {
  for (const Flow& flow : error.flows) {
    LspState* lsp = context.lsps.find({error.session, flow.sender});
    if (lsp == nullptr || lsp->in_link != link) {
      continue;
    }
    const bool unknown = error.error.error == errors::no_path_state || error.error.error == errors::no_sender_state;
    if (unknown && error.error.node == context.config.link(link).remote_address) {
      // Nothing upstream will refresh this state or tear it down, so it need not wait to expire.
      drop_reservation(context, *lsp);
      tear_down(context, *lsp);
    } else if (lsp->next) {
      context.send(
          lsp->next->link,
          ResvErr{error.session, context.hop_on(lsp->next->link), error.error, error.style, {flow}, error.passed_on});
    }
  }
}

void send_path_err(Context& context, LinkId link, const Path& path, const ErrorSpec& error) {
  context.send(link, PathErr{path.session, error, path.sender, path.tspec, path.adspec});
}

void send_resv_err(Context& context, LinkId link, const Session& session, Style style, const Flow& flow,
                   const ErrorSpec& error) {
  context.send(link, ResvErr{session, context.hop_on(link), error, style, {flow}});
}

}  // namespace gmpls::rsvp
