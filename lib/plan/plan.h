// A plan says where each LSP runs and how deep its stack is on each hop. It holds no label values: those follow
// from binding the hops into label tables, in the planner and in the live network alike.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lib/labels/label.h"
#include "lib/network/demand.h"
#include "lib/network/network.h"
#include "lib/network/shortest_route.h"

namespace gmpls {

struct Hop {
  LinkId link{};
  Depth depth = 1;
  bool operator==(const Hop&) const = default;
};

struct Lsp {
  std::string name;
  NodeId from{};
  /// One egress, or the leaves of a multicast tree.
  std::vector<NodeId> to;
  Rate bandwidth;
  /// In order from the ingress. In a tree, a hop comes after the hop that feeds it.
  std::vector<Hop> hops;
  Sharing sharing = Sharing::shared;
  /// The route was asked for, so no later planning may change it.
  bool pinned = false;
  /// Its demand's, which any later planning must keep.
  std::optional<double> max_delay;
  Protect protect = Protect::none;
  Disjoint disjoint = Disjoint::link;
  /// Under path protection, the second route. An Occupancy holds it as an LSP of its own, with the same name.
  std::vector<Hop> standby;
  /// Makes it the bypass of this fibre: it joins the fibre's ends, and has no label on its last hop.
  std::optional<LinkId> bypass_of;
  bool operator==(const Lsp&) const = default;
};

/// For each hop, the position of the hop that feeds it: the latest earlier one that ends where it starts.
/// Nothing feeds a hop that leaves the ingress, unless a looping route has come back there.
std::vector<std::optional<std::size_t>> feeding_hops(const Network& network, const Lsp& lsp);

/// Whether packets that arrive by this hop leave the LSP there.
bool delivers(const Network& network, const Lsp& lsp, std::size_t hop);

/// Why the LSP's hops are not a route or tree to its ends with depths that the rules allow, if they are not.
std::optional<std::string> lsp_fault(const Network& network, const Lsp& lsp);

/// Whether the LSP passes a node twice, so that it cannot be signalled.
bool has_loop(const Network& network, const Lsp& lsp);

/// The positions of an LSP's hops, cut into point-to-point pieces wherever packets branch or leave.
std::vector<std::vector<std::size_t>> pieces(const Network& network, const Lsp& lsp);

/// The positions of the hops that lead from the ingress to one of the LSP's egresses, in order.
std::vector<std::size_t> hops_to(const Network& network, const Lsp& lsp, NodeId egress);
/// The links of those hops.
Route route_to(const Network& network, const Lsp& lsp, NodeId egress);

/// Gives every hop one label, or none on a last hop under php.
void flatten(const Network& network, Lsp& lsp);

struct Blocked {
  Demand demand;
  /// Names the limit that the demand met.
  std::string reason;
};

/// What a solver proved about the labels that a plan adds.
struct Bound {
  std::size_t lower_bound = 0;
  /// Whether the plan meets the bound. `make_plan` sets it, from the tables.
  bool optimal = false;

  /// For a solver whose model counts labels otherwise than the tables do, its result in its own count.
  struct Model {
    std::size_t objective = 0;
    std::size_t lower_bound = 0;
    bool operator==(const Model&) const = default;
  };
  std::optional<Model> model;

  bool operator==(const Bound&) const = default;
};

struct Plan {
  std::vector<Lsp> lsps;
  std::vector<Blocked> blocked;
  std::optional<Bound> bound;
  /// One for each fibre that a locally protected LSP crosses, unless the fibre has a live one.
  std::vector<Lsp> bypasses;
};

}  // namespace gmpls
