#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

RsvpHop Context::hop_on(LinkId link, std::optional<std::uint32_t> logical_interface) const {
  return {config.link(link).local_address, logical_interface.value_or(raw(link))};
}

ErrorSpec Context::error_at(std::optional<LinkId> link, Error error) const {
  return {link ? config.link(*link).local_address : config.router_id, 0, error};
}

}  // namespace gmpls::rsvp
