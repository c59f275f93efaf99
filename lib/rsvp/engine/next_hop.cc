#include "lib/rsvp/engine/next_hop.h"

#include <algorithm>

namespace gmpls::rsvp {
namespace {

bool describes_node(const NodeConfig& config, const RouteItem& item) {
  return item.is_hop() && config.has_address(item.interface.address, item.prefix_length);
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
const LinkConfig* link_towards(const NodeConfig& config, Ipv4 address) {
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

}  // namespace

tl::expected<std::optional<NextHop>, Error> choose_next_hop(const NodeConfig& config, const Path& path, bool ingress) {
  if (path.session.endpoint.is_multicast()) {
    return tl::unexpected(errors::no_route);
  }
  std::uint16_t consumed = 0;
  // A route may also name an unnumbered link by this node's own end of it.
  const LinkConfig* named = nullptr;
  if (path.route) {
    if (path.route->empty()) {
      return tl::unexpected(errors::bad_explicit_route);
    }
    for (const RouteItem item : *path.route) {
      if (describes_node(config, item)) {
        ++consumed;
        named = item.interface.index != 0 && (consumed > 1 || ingress) ? config.find_link(LinkId{item.interface.index})
                                                                       : named;
        continue;
      }
      if (!item.is_hop()) {
        return tl::unexpected(errors::bad_explicit_route);
      }
      if (consumed == 0 && !ingress && !item.loose) {
        return tl::unexpected(errors::bad_initial_subobject);
      }
      const LinkConfig* adjacent = adjacent_link(config, item);
      if (named != nullptr) {
        return NextHop{named->id, consumed, adjacent == nullptr || adjacent->neighbour != named->neighbour};
      }
      if (adjacent != nullptr) {
        return NextHop{adjacent->id, consumed};
      }
      if (const LinkConfig* link = item.loose ? link_towards(config, item.interface.address) : nullptr) {
        return NextHop{link->id, consumed, true};
      }
      return tl::unexpected(item.loose ? errors::bad_loose_node : errors::bad_strict_node);
    }
  }
  if (config.has_address(path.session.endpoint) && !ingress) {
    return std::nullopt;
  }
  const LinkConfig* link = named != nullptr ? named : adjacent_link(config, RouteItem::hop({path.session.endpoint}));
  if (link = link != nullptr ? link : link_towards(config, path.session.endpoint); link != nullptr) {
    return NextHop{link->id, consumed};
  }
  return tl::unexpected(errors::no_route);
}

std::optional<RouteObject> onward_route(const NodeConfig& config, const Path& path, const NextHop& next) {
  std::optional<RouteObject> route = path.route;
  for (std::size_t count = 0; count < next.consumed; ++count) {
    route->pop_front();
  }
  if (route && next.prepend) {
    route->push_front(RouteItem::hop(config.remote_end(config.link(next.link))));
  }
  return route && !route->empty() ? route : std::nullopt;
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
