#include "lib/rsvp/engine/route_change.h"

#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/next_hop.h"
#include "lib/rsvp/engine/path.h"

namespace gmpls::rsvp {
namespace {

bool is_off_its_route(Context& context, const LspState& lsp) {
  // A lightpath's wavelengths were chosen for the fibres that it has.
  if (!lsp.next || lsp.wavelength || lsp.is_withdrawn() || !leaves_next_hop_open(context.config, lsp)) {
    return false;
  }
  const auto next = choose_next_hop(context, lsp.path, !lsp.in_link);
  return next && *next && !lsp.leaves_by((*next)->link);
}

void take_new_route(Context& context, LspState& lsp) {
  std::optional<Arrival> arrival;
  if (lsp.in_link) {
    arrival = Arrival{*lsp.in_link, lsp.in_channel, lsp.recovered};
  }
  Path path = lsp.path;
  // The ingress must stop sending with labels that the old way has just given up.
  if (admit_path(context, arrival, path) && lsp.head_end != nullptr) {
    ingress_lost(context, lsp);
  }
}

}  // namespace

void follow_routing_table(Context& context) {
  if (context.routes == nullptr) {
    return;
  }
  std::vector<LspKey> keys;
  for (const LspState& lsp : context.lsps) {
    if (is_off_its_route(context, lsp)) {
      keys.push_back(lsp.path.key());
    }
  }
  // One that moves may pre-empt another.
  for (const LspKey& key : keys) {
    if (LspState* lsp = context.lsps.find(key); lsp != nullptr && !lsp->is_withdrawn()) {
      take_new_route(context, *lsp);
    }
  }
}

}  // namespace gmpls::rsvp
