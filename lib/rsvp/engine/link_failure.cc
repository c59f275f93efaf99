#include "lib/rsvp/engine/link_failure.h"

#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/errors.h"
#include "lib/rsvp/engine/hello.h"
#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"

namespace gmpls::rsvp {

void link_failed(Context& context, LinkId link) {
  Neighbour& neighbour = context.neighbour(link);
  if (!std::exchange(neighbour.link_down, true)) {
    cancel_all(neighbour);
    abandon_lsps(context, link);
  }
}

void abandon_lsps(Context& context, LinkId link) {
  const ErrorSpec error = context.error_at(link, errors::bad_strict_node);
  for (const LspKey& key : context.keys_on(link)) {
    LspState* lsp = context.lsps.find(key);
    if (lsp == nullptr) {
      continue;
    }
    if (lsp->in_link == link) {
      quarantine_label(context, *lsp);
      tear_down(context, *lsp);
    } else if (lsp->head_end != nullptr) {
      forget_reservation(context, *lsp);
      ingress_failed(context, *lsp, error);
    } else {
      send_path_err(context, *lsp->in_link, lsp->path, error);
      drop_reservation(context, *lsp);
    }
  }
}

void link_restored(Context& context, LinkId link) {
  Neighbour& neighbour = context.neighbour(link);
  if (std::exchange(neighbour.link_down, false)) {
    send_hello(context, link, true);
    resignal(context, link);
  }
}

void resignal(Context& context, LinkId link) {
  for (LspState& lsp : context.lsps) {
    if (lsp.leaves_by(link)) {
      hurry_path(context, lsp);
    }
  }
}

}  // namespace gmpls::rsvp
