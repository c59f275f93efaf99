// Following an explicit route (RFC 3209 section 4.3.4), and the labels in it (RFC 3473 section 5.1). Where the next hop
// is loose or the route has run out, the node uses a link whose `reaches` matches, or else the routing table.
#pragma once

#include <optional>

#include <tl/expected.hpp>

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Nothing at the egress.
tl::expected<std::optional<NextHop>, Error> choose_next_hop(Context& context, const Path& path, bool ingress);
/// Whether IP routing chooses the LSP's next hop: its explicit route ends at this node, or goes on with a loose hop.
bool leaves_next_hop_open(const NodeConfig& config, const LspState& lsp);

/// The labels that an explicit route prescribes for the link to the next hop.
struct ExplicitLabels {
  std::optional<Label> downstream;
  std::optional<Label> upstream;
  /// Whether they break the rules of RFC 3473 section 5.1.1.
  bool malformed = false;
};

ExplicitLabels explicit_labels(const Path& path, const NextHop& next);

/// The explicit route to send to the next hop.
Shared<RouteObject> onward_route(const NodeConfig& config, const Path& path, const NextHop& next);

/// Whether a recorded route has been through this node (RFC 3209 section 4.4.4).
bool passes_through(const NodeConfig& config, const RouteObject& record);

}  // namespace gmpls::rsvp
