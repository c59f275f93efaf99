#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

std::vector<LspKey> Context::keys_on(PortId link) const {
  std::vector<LspKey> keys;
  for (const LspState& lsp : lsps) {
    if (lsp.in_link == link || lsp.leaves_by(link)) {
      keys.push_back(lsp.path.key());
    }
  }
  return keys;
}

std::vector<LspKey> Context::keys_over(PortId channel) const {
  std::vector<LspKey> keys;
  for (const LspState& lsp : lsps) {
    if (lsp.comes_over(channel) || goes_over(lsp, channel)) {
      keys.push_back(lsp.path.key());
    }
  }
  return keys;
}

void Context::refuse(PortId link, std::string_view kind, std::string cause) {
  ++counters.refused[kind];
  outbox.complaints.push_back({link, std::move(cause)});
}

std::uint8_t Context::flags_for(PortId link) const {
  return config.link(link).abilities.refresh_reduction ? refresh_reduction_flag : 0;
}

RsvpHop Context::hop_on(PortId link) const {
  const LinkConfig& on = config.link(link);
  // RFC 3473 section 8.1.2, RFC 3477 section 4.2: a data link is named unless the message's own address does that.
  return {on.control ? config.link(*on.control).local_address : on.local_address, raw(link),
          on.remote_id || on.control ? std::optional(config.local_end(on)) : std::nullopt};
}

RsvpHop Context::hop_back(const LspState& lsp) const {
  RsvpHop hop = lsp.path.hop;
  hop.address = config.link(lsp.in_channel).local_address;
  return hop;
}

ErrorSpec Context::error_at(std::optional<PortId> link, Error error) const {
  return link ? ErrorSpec{config.link(*link).local_address, 0, error, hop_on(*link).interface}
              : ErrorSpec{config.router_id, 0, error};
}

}  // namespace gmpls::rsvp
