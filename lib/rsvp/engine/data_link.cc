#include "lib/rsvp/engine/data_link.h"

namespace gmpls::rsvp {
namespace {

/// `named` is the neighbour's end of a link.
const LinkConfig* link_named(const NodeConfig& config, const LinkConfig& channel, Interface named) {
  bool knows_ids = false;
  for (const LinkConfig& link : config.links) {
    if (link.neighbour != channel.neighbour) {
      continue;
    }
    knows_ids = knows_ids || link.remote_id;
    if (named.index == 0 ? link.remote_address == named.address
                         : link.remote_id == PortId{named.index} && link.leads_to(named.address)) {
      return &link;
    }
  }
  // A router id does not say which link is meant, and neither does an index if the config has no `remote_id` for this
  // neighbour. The link is then the one that the Path came by.
  const bool vague = named.index == 0 ? channel.leads_to(named.address) : !knows_ids;
  return vague ? &channel : nullptr;
}

/// Whether the route starts at this node's end of another link to the same neighbour.
bool route_names_another(const NodeConfig& config, const LinkConfig& data, const Path& path) {
  if (!path.route || path.route->empty()) {
    return false;
  }
  const RouteItem first = path.route->front();
  return first.is_hop() && first.interface != Interface{config.router_id} &&
         first.interface != config.local_end(data) && std::ranges::any_of(config.links, [&](const LinkConfig& link) {
           return link.neighbour == data.neighbour && config.local_end(link) == first.interface;
         });
}

}  // namespace

tl::expected<PortId, ErrorSpec> data_link_of(const Context& context, PortId channel, const Path& path) {
  if (!path.hop.interface) {
    return channel;
  }
  const LinkConfig* data = link_named(context.config, context.config.link(channel), *path.hop.interface);
  // RFC 3477 section 4.1.
  if (data == nullptr) {
    return tl::unexpected(ErrorSpec{context.config.router_id, 0, errors::unknown_interface, path.hop.interface});
  }
  // RFC 3473 section 8.1.2.
  if (route_names_another(context.config, *data, path)) {
    return tl::unexpected(context.error_at(data->id, errors::bad_explicit_route));
  }
  return data->id;
}

}  // namespace gmpls::rsvp
