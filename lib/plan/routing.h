// Turns demands into routes within the links' capacity: the half of planning that knows nothing of labels.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include <tl/expected.hpp>

#include "lib/plan/method.h"

namespace gmpls {

/// Positions in `Problem::demands`, of demands that travel as one LSP.
using Bundle = std::vector<std::size_t>;

/// Groups unnamed demands with the same ends, route, max_delay and protection, in order of first appearance.
std::vector<Bundle> bundle_demands(std::span<const Demand> demands);

/// Splits each bundle into the groups that the solution carries alike, and leaves out what it blocks.
std::vector<Bundle> carried_bundles(std::span<const Demand> demands, const Solution& solution);

/// The bundle as one demand.
Demand total_demand(std::span<const Demand> demands, const Bundle& bundle);

/// Names the bound that the hops break on the way to one of the demand's egresses, if they break one.
std::optional<std::string> bound_fault(RouteBounds& bounds, const Demand& demand, std::span<const Hop> hops);

/// Why the hops may not carry the demand, if they cross a closed link, leave its given route or break a bound.
std::optional<std::string> route_fault(const Problem& problem, RouteBounds& bounds, const Demand& demand,
                                       std::span<const Hop> hops);
/// This form works the bounds out on each call, so it is slower for many routes.
std::optional<std::string> route_fault(const Problem& problem, HopCounts& hop_counts, const Demand& demand,
                                       std::span<const Hop> hops);

class ProtectedRouting;

/// The bandwidth that is left while a problem's demands are routed.
class Routing {
 public:
  explicit Routing(const Problem& problem);

  /// A route or tree for the demand, with one label on each hop, or the limit that is in its way. It keeps a given
  /// route and the bounds on distance, and reserves nothing. `allowed` can rule out more links. A protected demand
  /// gets a route with a standby, or one whose links can all have a bypass.
  tl::expected<Lsp, std::string> find(Router& router, const Demand& demand,
                                      const std::function<bool(LinkId)>& allowed = {});
  void reserve(const Lsp& lsp);
  void release(const Lsp& lsp);

  bool admits(LinkId link, Rate bandwidth) const { return hop_counts_.usable(link) && spare_[link] >= bandwidth; }
  Rate spare(LinkId link) const { return spare_[link]; }
  HopCounts& hop_counts() { return hop_counts_; }
  RouteBounds& bounds() { return bounds_; }

 private:
  using Admits = std::function<bool(LinkId)>;

  tl::expected<Route, std::string> follow(const Demand& demand, Measure among_parallel);
  tl::expected<Route, std::string> keep_given(const Demand& demand);
  tl::expected<Route, std::string> choose(Router& router, const Demand& demand, const RouteRequest& request);
  std::optional<std::vector<Hop>> direct_tree(const Demand& demand, const Admits& admitted);
  std::string obstacle(const RouteRequest& request);
  std::string obstacle_within_bounds(const Demand& demand, const RouteRequest& request);

  const Problem& problem_;
  const Network& network_;
  HopCounts hop_counts_;
  RouteBounds bounds_;
  IdVector<LinkId, Rate> spare_;
  /// Made for the first protected demand.
  std::shared_ptr<ProtectedRouting> protected_;
};

/// LSPs, and the demands that each one carries.
struct Routed {
  std::vector<Lsp> lsps;
  std::vector<Bundle> bundles;
  /// For each demand that no LSP carries, why not. Empty for the others.
  std::vector<std::string> refusals;
};

/// Routes given routes first and then the rest, each in order. A bundle that fits nowhere whole is split.
Routed route_demands(const Problem& problem, Router& router, Routing& routing);

Solution to_solution(const Routed& routed);
/// Moves the hops instead of copying them.
Solution to_solution(Routed&& routed);

}  // namespace gmpls
