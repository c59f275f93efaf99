#include "lib/rsvp/engine/link_failure.h"

#include "lib/rsvp/engine/errors.h"
#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"

namespace gmpls::rsvp {

void link_failed(Context& context, LinkId link) {
  if (!context.down_links.insert(link).second) {
    return;
  }
  std::vector<LspKey> crossing;
  for (const auto& [key, lsp] : context.lsps) {
    if (lsp.in_link == link || lsp.leaves_by(link)) {
      crossing.push_back(key);
    }
  }
  const ErrorSpec error = context.error_at(link, errors::bad_strict_node);
  for (const LspKey& key : crossing) {
    LspState* lsp = context.find(key);
    if (lsp == nullptr) {
      continue;
    }
    if (lsp->in_link == link) {
      quarantine_label(context, *lsp);
      tear_down(context, *lsp);
    } else if (lsp->tunnel != nullptr) {
      forget_reservation(context, *lsp);
      ingress_failed(context, *lsp, error);
    } else {
      send_path_err(context, *lsp->in_link, lsp->path, error);
      drop_reservation(context, *lsp);
    }
  }
}

void link_restored(Context& context, LinkId link) {
  if (context.down_links.erase(link) == 0) {
    return;
  }
  for (auto& [key, lsp] : context.lsps) {
    if (lsp.leaves_by(link)) {
      hurry_path(context, lsp);
    }
  }
}

}  // namespace gmpls::rsvp
