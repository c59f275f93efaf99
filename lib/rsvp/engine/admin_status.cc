#include "lib/rsvp/engine/admin_status.h"

#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"

namespace gmpls::rsvp {

void reflect_admin_status(Context& context, LspState& lsp, AdminStatus asked) {
  const AdminStatus before = lsp.path.admin.value_or(AdminStatus());
  // RFC 3473 section 7.2: every bit but Reflect is copied into the Path. If this node's own user has taken the LSP
  // down, its Path has Reflect and Down, and no other node may clear them.
  const std::uint32_t own = before.has(AdminStatus::reflect) ? AdminStatus::reflect | AdminStatus::down : 0;
  const AdminStatus after{(asked.bits & ~AdminStatus::reflect) | own};
  if (after != before) {
    lsp.path.admin = after;
    send_path(context, lsp);
  }
}

void delete_on_request(Context& context, LspState& lsp, Interface asker) {
  // RFC 3473 section 7.2.1.
  send_path_tear(context, lsp);
  lsp.path.admin = {AdminStatus::deleting};
  forget_reservation(context, lsp);
  lsp.bandwidth = {};
  lsp.reverse.reset();
  if (lsp.wavelength) {
    lsp.wavelength->reverse = {};
  }
  ingress_failed(context, lsp, {asker.address, 0, errors::deleted_on_request, asker});
}

}  // namespace gmpls::rsvp
