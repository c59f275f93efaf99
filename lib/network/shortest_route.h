#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "lib/network/network.h"

namespace gmpls {

/// Links in order from an ingress.
using Route = std::vector<LinkId>;

/// A link's cost, which is not negative, or nothing if the link may not be used.
using LinkCost = std::function<std::optional<double>(LinkId)>;

/// The cheapest route. Ties go to fewer hops and then to the first neighbour by name, so routes to one egress that
/// meet stay together.
std::optional<Route> cheapest_route(const Network& network, NodeId from, NodeId to, const LinkCost& cost);

/// For each node, the first link of the route to `to` that cheapest_route would give, if there is one.
IdVector<NodeId, std::optional<LinkId>> cheapest_first_links(const Network& network, NodeId to, const LinkCost& cost);

/// The cheapest by the rules' metric over the usable fibres. Empty if there is no route.
Route shortest_route(const Network& network, NodeId from, NodeId to, const std::function<bool(LinkId)>& usable);

}  // namespace gmpls
