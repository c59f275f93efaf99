#include "lib/node/config.h"

#include <algorithm>

namespace gmpls {

const LinkConfig* NodeConfig::find_link(PortId id) const {
  const auto found = std::ranges::find(links, id, &LinkConfig::id);
  return found == links.end() ? nullptr : &*found;
}

Interface NodeConfig::local_end(const LinkConfig& link) const {
  return link.remote_id ? Interface{router_id, raw(link.id)} : Interface{link.local_address};
}

Interface NodeConfig::remote_end(const LinkConfig& link) const {
  return link.remote_id ? Interface{*link.remote_router_id, raw(*link.remote_id)} : Interface{link.remote_address};
}

bool NodeConfig::has_address(Ipv4 prefix, unsigned length) const {
  return router_id.in_prefix(prefix, length) || std::ranges::any_of(links, [&](const LinkConfig& link) {
           return link.local_address.in_prefix(prefix, length);
         });
}

TableLimits NodeConfig::table_limits() const {
  TableLimits limits{rules.label_space, max_labels};
  for (const LinkConfig& link : links) {
    if (link.max_labels) {
      limits.max_link_labels[link.id] = *link.max_labels;
    }
  }
  return limits;
}

}  // namespace gmpls
