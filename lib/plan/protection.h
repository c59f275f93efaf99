// What protects an LSP, in the terms that everything else knows: a standby is one more route with depths, and a bypass
// is an LSP.
//
// A fibre has at most one bypass, which all its locally protected traffic takes (facility backup, RFC 4090). The bypass
// shares no risk with the fibre and books no bandwidth. Its labels go on top of those that the packet has on the fibre,
// and are gone when it reaches the far end, which reads the packet as if nothing had happened.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "lib/network/risks.h"
#include "lib/plan/method.h"

namespace gmpls {

Route links_of(std::span<const Hop> hops);
/// One label on each hop, and `last` on the last.
std::vector<Hop> flat_hops(const Route& route, Depth last);
/// The deepest stack on the hops.
Depth height_of(std::span<const Hop> hops);

/// The LSP that carries a demand as it was assigned, with the protection that it asked for.
Lsp lsp_of(const Demand& demand, const Assignment& assignment);
/// The standby of a path-protected LSP, as an LSP of the same name.
Lsp standby_of(const Lsp& lsp);
/// What is asked of a standby. Its route is always chosen, so every bound on distance holds for it.
Demand standby_demand(Demand demand);

Lsp bypass_lsp(const Network& network, LinkId fibre, std::vector<Hop> hops, Sharing sharing = Sharing::shared);
/// The route of least metric between the fibre's ends, over usable fibres that share no risk with it. Empty if none.
Route shortest_bypass(const Network& network, const RiskMap& risks, LinkId fibre,
                      const std::function<bool(LinkId)>& usable);
/// Names the risks that leave the fibre no such route.
std::string no_bypass_reason(const Network& network, const RiskMap& risks, LinkId fibre,
                             const std::function<bool(LinkId)>& usable);
/// What a node sends in place of `out` while that link is down, where `bypass` is what the bypass's ingress sends.
Output backup_of(const Output& out, const Output& bypass);

/// The local protection that a fibre has already.
struct LiveRepair {
  /// The deepest stack of its bypass, if it has one that crosses nothing that is down.
  std::optional<Depth> bypass_height;
  /// The deepest stack that a locally protected LSP has on it.
  Depth protected_depth = 0;
};

IdVector<LinkId, LiveRepair> live_repairs(const Occupancy& live, std::span<const LinkId> down);

/// route_fault, for both the hops and any standby.
std::optional<std::string> routes_fault(const Problem& problem, RouteBounds& bounds, const Demand& demand,
                                        const Assignment& assignment);

/// Throws InputError if the network's rules, or the demand's own wishes, rule out the protection that it asks for.
void check_protection(const Network& network, const Demand& demand);

inline constexpr std::string_view unprotectable_tree = "a multicast tree cannot be protected";

}  // namespace gmpls
