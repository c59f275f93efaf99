#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

std::vector<LspKey> Context::keys_on(LinkId link) const {
  std::vector<LspKey> keys;
  for (const LspState& lsp : lsps) {
    if (lsp.in_link == link || lsp.leaves_by(link)) {
      keys.push_back(lsp.path.key());
    }
  }
  return keys;
}

std::uint8_t Context::flags_for(LinkId link) const {
  return config.link(link).abilities.refresh_reduction ? refresh_reduction_flag : 0;
}

RsvpHop Context::hop_on(LinkId link) const {
  const LinkConfig& on = config.link(link);
  return {on.local_address, raw(link), on.remote_id ? std::optional(config.local_end(on)) : std::nullopt};
}

RsvpHop Context::hop_back(const LspState& lsp) const {
  return {config.link(*lsp.in_link).local_address, lsp.path.hop.logical_interface, lsp.path.hop.interface};
}

ErrorSpec Context::error_at(std::optional<LinkId> link, Error error) const {
  return link ? ErrorSpec{config.link(*link).local_address, 0, error, hop_on(*link).interface}
              : ErrorSpec{config.router_id, 0, error};
}

}  // namespace gmpls::rsvp
