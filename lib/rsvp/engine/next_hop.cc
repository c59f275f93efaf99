#include "lib/rsvp/engine/next_hop.h"

#include <algorithm>

namespace gmpls::rsvp {
namespace {

using Labels = NextHop::Labels;

/// RFC 3477 section 4.2: an unnumbered subobject describes a node only if it has that link.
bool describes_node(const NodeConfig& config, const RouteItem& item) {
  return item.is_hop() && config.has_address(item.interface.address, item.prefix_length) &&
         (item.interface.index == 0 || config.find_link(PortId{item.interface.index}) != nullptr);
}

/// The link whose near end a subobject names, if the subobject describes this node.
const LinkConfig* own_link(const NodeConfig& config, const RouteItem& item) {
  if (item.interface.index != 0) {
    return config.find_link(PortId{item.interface.index});
  }
  const auto link = std::ranges::find(config.links, item.interface.address, &LinkConfig::local_address);
  return link == config.links.end() || item.prefix_length != 32 ? nullptr : &*link;
}

/// A hop that names a link's own far end wins over one that names only its router, which parallel links share.
const LinkConfig* adjacent_link(const NodeConfig& config, const RouteItem& item) {
  const auto in_hop = [&](Ipv4 address) { return address.in_prefix(item.interface.address, item.prefix_length); };
  auto link = std::ranges::find_if(config.links, [&](const LinkConfig& candidate) {
    return item.interface.index == 0 ? in_hop(candidate.remote_address)
                                     : config.remote_end(candidate) == item.interface;
  });
  if (link == config.links.end() && item.interface.index == 0) {
    link = std::ranges::find_if(config.links, [&](const LinkConfig& candidate) {
      return candidate.remote_router_id && in_hop(*candidate.remote_router_id);
    });
  }
  return link == config.links.end() ? nullptr : &*link;
}

/// By the longest prefix that a link is said to reach.
const LinkConfig* link_that_reaches(const NodeConfig& config, Ipv4 address) {
  const LinkConfig* best = nullptr;
  int longest = -1;
  for (const LinkConfig& link : config.links) {
    for (const Prefix prefix : link.reaches) {
      if (prefix.length > longest && address.in_prefix(prefix.address, prefix.length)) {
        best = &link;
        longest = prefix.length;
      }
    }
  }
  return best;
}

/// RFC 2205 section 3.6. Of equal next hops, an LSP keeps the one that it has.
const LinkConfig* routed_link(Context& context, const Path& path, Ipv4 address) {
  if (context.routes == nullptr) {
    return nullptr;
  }
  std::vector<PortId> links = context.routes->links_towards(address);
  // While routing converges, a route may lead back to where the Path came from.
  std::erase_if(links, [&](PortId id) {
    const LinkConfig* link = context.config.find_link(id);
    return link == nullptr || context.is_down(id) || link->leads_to(path.hop.address);
  });
  const LspState* known = context.lsps.find(path.key());
  if (known != nullptr && known->next && std::ranges::count(links, known->next->link) > 0) {
    return &context.config.link(known->next->link);
  }
  return links.empty() ? nullptr : &context.config.link(links.front());
}

/// For a loose hop, or the endpoint of a Path whose route has run out. `adjacent` leads straight there, if a link does.
const LinkConfig* link_towards(Context& context, const Path& path, Ipv4 address, const LinkConfig* adjacent) {
  const LinkConfig* listed = adjacent != nullptr ? adjacent : link_that_reaches(context.config, address);
  if (listed != nullptr && !context.is_down(listed->id)) {
    return listed;
  }
  const LinkConfig* routed = routed_link(context, path, address);
  return routed != nullptr ? routed : listed;
}

/// A strict hop may name a neighbour by a router id that this node has not been told. Routing says which neighbour
/// that would be, and the neighbour refuses the Path if it is not the one named.
const LinkConfig* presumed_adjacent_link(Context& context, const Path& path, const RouteItem& item) {
  const LinkConfig* link = item.interface.index == 0 ? routed_link(context, path, item.interface.address) : nullptr;
  return link != nullptr && !link->remote_router_id ? link : nullptr;
}

/// The subobjects at the start of a route that speak of this node.
struct OwnPart {
  RouteObject::Iterator rest;
  std::uint16_t count = 0;
  /// The outgoing link, if they name it by this node's own end.
  const LinkConfig* link = nullptr;
  Labels labels = Labels::none;
};

/// RFC 3209 section 4.3.4.1, steps 1 to 3.
tl::expected<OwnPart, Error> own_part(const NodeConfig& config, const RouteObject& route, bool ingress) {
  OwnPart part{route.begin()};
  std::optional<RouteItem> last_hop;
  for (; part.rest != route.end(); ++part.rest, ++part.count) {
    const RouteItem item = *part.rest;
    if (item.type == RouteItem::Type::label) {
      // RFC 3473 section 5.1.1: a label follows a strict subobject that names a link.
      part.link = last_hop && !last_hop->loose ? own_link(config, *last_hop) : nullptr;
      part.labels = Labels::at_near_end;
      if (part.link == nullptr) {
        return tl::unexpected(last_hop ? errors::bad_explicit_route : errors::bad_strict_node);
      }
    } else if (part.labels == Labels::none && describes_node(config, item)) {
      last_hop = item;
      if (item.interface.index != 0 && (part.count > 0 || ingress)) {
        part.link = own_link(config, item);
      }
    } else {
      break;
    }
  }
  return part;
}

/// RFC 3209 section 4.3.4.1, steps 4 to 6.
tl::expected<NextHop, Error> follow_route(Context& context, const Path& path, const OwnPart& own, bool ingress) {
  const NodeConfig& config = context.config;
  const RouteObject& route = *path.route;
  const RouteItem item = *own.rest;
  // RFC 3209 section 4.3.6, and a route that comes back to this node after naming a label to leave with.
  if (!item.is_hop() || describes_node(config, item)) {
    return tl::unexpected(errors::bad_explicit_route);
  }
  if (own.count == 0 && !ingress && !item.loose) {
    return tl::unexpected(errors::bad_initial_subobject);
  }
  const LinkConfig* adjacent = adjacent_link(config, item);
  if (adjacent == nullptr && own.link == nullptr && !item.loose) {
    adjacent = presumed_adjacent_link(context, path, item);
  }
  const LinkConfig* link = own.link;
  if (link == nullptr) {
    link = item.loose ? link_towards(context, path, item.interface.address, adjacent) : adjacent;
  }
  if (link == nullptr) {
    return tl::unexpected(item.loose ? errors::bad_loose_node : errors::bad_strict_node);
  }
  NextHop next{link->id, own.count, adjacent == nullptr || adjacent->neighbour != link->neighbour, own.labels};
  RouteObject::Iterator after = own.rest;
  ++after;
  if (after != route.end() && (*after).type == RouteItem::Type::label && item.prefix_length == 32 &&
      (item.interface == config.remote_end(*link) || item.interface == Interface{link->remote_address})) {
    // RFC 3473 section 5.1.1.
    if (item.loose || own.labels != Labels::none) {
      return tl::unexpected(errors::bad_explicit_route);
    }
    next.labels = Labels::at_far_end;
  }
  return next;
}

}  // namespace

tl::expected<std::optional<NextHop>, Error> choose_next_hop(Context& context, const Path& path, bool ingress) {
  const NodeConfig& config = context.config;
  // RFC 3209 section 4.3.1.
  if (path.session.endpoint.is_multicast()) {
    return tl::unexpected(errors::no_route);
  }
  // RFC 3209 section 4.3.4.1, step 1.
  if (path.route && path.route->empty()) {
    return tl::unexpected(errors::bad_explicit_route);
  }
  const RouteObject none;
  const RouteObject& route = path.route ? *path.route : none;
  const auto own = own_part(config, route, ingress);
  if (!own) {
    return tl::unexpected(own.error());
  }
  if (own->rest != route.end()) {
    return follow_route(context, path, *own, ingress);
  }
  if (config.has_address(path.session.endpoint) && !ingress) {
    // RFC 4003 section 2.1: an egress that cannot send the traffic on with a label says so.
    if (own->labels != Labels::none) {
      return tl::unexpected(errors::bad_explicit_route);
    }
    return std::nullopt;
  }
  const Ipv4 endpoint = path.session.endpoint;
  const LinkConfig* link = own->link;
  if (link == nullptr) {
    link = link_towards(context, path, endpoint, adjacent_link(config, RouteItem::hop({endpoint})));
  }
  if (link == nullptr) {
    return tl::unexpected(errors::no_route);
  }
  return NextHop{link->id, own->count, false, own->labels};
}

bool leaves_next_hop_open(const NodeConfig& config, const LspState& lsp) {
  if (!lsp.path.route) {
    return true;
  }
  const auto own = own_part(config, *lsp.path.route, !lsp.in_link);
  return own && own->link == nullptr && (own->rest == lsp.path.route->end() || (*own->rest).loose);
}

ExplicitLabels explicit_labels(const Path& path, const NextHop& next) {
  ExplicitLabels labels;
  if (next.labels == Labels::none) {
    return labels;
  }
  // They are the route's first run of labels, at whichever end they stand.
  for (const RouteItem item : *path.route) {
    if (item.type == RouteItem::Type::label) {
      const bool upstream = (item.flags & RouteItem::upstream_label) != 0;
      std::optional<Label>& label = upstream ? labels.upstream : labels.downstream;
      labels.malformed = labels.malformed || label || (upstream && !path.upstream_label) ||
                         (item.label_ctype != 1 && item.label_ctype != 2);
      label = item.label;
    } else if (labels.downstream || labels.upstream) {
      break;
    }
  }
  return labels;
}

Shared<RouteObject> onward_route(const NodeConfig& config, const Path& path, const NextHop& next) {
  Shared<RouteObject> route = path.route;
  for (std::size_t count = 0; count < next.consumed; ++count) {
    route.edit().pop_front();
  }
  // RFC 3473 section 5.1.1: labels that have been acted on are removed.
  if (next.labels == Labels::at_far_end) {
    route.edit().erase_labels_of_front();
  }
  if (route && next.prepend) {
    route.edit().push_front(RouteItem::hop(config.remote_end(config.link(next.link))));
  }
  if (route && route->empty()) {
    route.reset();
  }
  return route;
}

bool passes_through(const NodeConfig& config, const RouteObject& record) {
  for (const RouteItem item : record) {
    if (item.is_hop() && config.has_address(item.interface.address)) {
      return true;
    }
  }
  return false;
}

}  // namespace gmpls::rsvp
