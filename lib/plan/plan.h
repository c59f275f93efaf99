// The planning library turns demands into LSPs that fit the network, and proves that they forward.
//
// A plan says where each LSP runs and how many labels its packets carry on each hop (the depth). It holds no label
// values. Those follow from binding the hops into label tables, from the egress backwards, in the planner and in the
// live network alike. LSPs that ask a node for the same action get the same entry, so routes and depths alone decide
// how many labels a plan takes.
//
// A plan is made in four steps, which `make_plan` (planning.h) runs:
//
// 1. The caller states a Problem (problem.h): the demands, and an Occupancy that holds the LSPs already there.
// 2. A method (method.h, registry.h) answers with a Solution: hops or a refusal for each demand. Most methods are a
//    router followed by a reducer, which chooses the depths (two_step.h, routing.h). The methods are in plugins/.
// 3. No method is trusted with a limit. Each LSP is bound into label tables together with whatever protects it
//    (staging.h), and a packet is forwarded along it (forwarding.h). An LSP that fails is listed as blocked.
// 4. What remains is the Plan below. tables.h gives its label values, summary.h its figures and document.h its JSON.
//
// The offline commands plan for an empty network, often with very many demands. checked_plan.h does steps 3 and 4 for
// them in one pass. reoptimise.h and migration.h move running LSPs to a new plan by make before break, and frontier.h
// plans under a range of limits. The library has no clock and no thread: the caller lends both in a Runtime.
#pragma once

#include <optional>
#include <span>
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
  /// The demand's bound on delay, in ms, which any later planning must keep.
  std::optional<double> max_delay;
  Protect protect = Protect::none;
  Disjoint disjoint = Disjoint::link;
  /// Under path protection, the second route. An Occupancy holds it as an LSP of its own, with the same name.
  std::vector<Hop> standby;
  /// Set if the LSP is the bypass of this fibre. It then joins the fibre's ends, and has no label on its last hop.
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
bool has_loop(const Network& network, NodeId from, std::span<const Hop> hops);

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

  /// Some solvers' models count labels differently from the tables. This is the result by the model's own count.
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
