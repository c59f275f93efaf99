#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "plugins/optimiser/path_search.h"

namespace gmpls::optimiser {

/// Adds a commodity to a layout: whole if it can, else in parts, and what fits nowhere as blocked. What protects it
/// comes with it: its twin if that is absent too, or the bypasses that its links lack.
class Placer {
 public:
  /// Gives what the next search may spend on labels.
  using Allowance = std::function<double()>;

  /// `ways` is as in a search's request. With more than one, it also weighs several ways to pair routes.
  Placer(const Terrain& terrain, Layout& layout, std::uint32_t ways = 1);

  /// It does nothing for a commodity that is there, or a bypass that nothing needs. It fails only for one that the
  /// layout cannot do without: a bypass in use, or the twin of one that is there. The caller must then undo its move.
  bool place(CommodityId commodity, const Terms& terms, const Allowance& allowance = {});

  /// The bypasses that came with other commodities, for the caller to read and clear.
  std::vector<CommodityId>& brought() { return brought_; }

 private:
  /// What one call of `place` is about.
  struct Job {
    CommodityId commodity;
    const Commodity& whole;
    const Terms& terms;
    const Allowance& allowance;
  };

  /// The hops of a part, and of its twin if it has one.
  struct Routes {
    Hops own;
    Hops twin;
  };

  void place_in_parts(const Job& job);
  bool place_beside_twin(const Job& job);
  bool place_bypass(const Job& job);
  void add(const Job& job, Part part, Routes routes);
  /// Moves to `part` those of `waiting` that the routes have room for.
  void fill(Part& part, const Routes& routes, Part& waiting) const;

  bool find_routes(const Job& job, Rate bandwidth, Routes& routes);
  bool find_pair(const Job& job, Rate bandwidth, Routes& routes);
  /// Gives a route its cheapest twin. The cost is that of the layout with both, or endless if there is no twin.
  std::pair<Routes, double> with_twin(const Job& job, Rate bandwidth, Hops own);
  /// Labels and fines.
  double cost_so_far() const;
  /// It leaves the route's bypasses in the layout.
  bool find_repairable(const Job& job, Rate bandwidth, Hops& hops);
  /// The hops share no risk with `apart_from`.
  bool find(const Job& job, Rate bandwidth, std::span<const LinkId> apart_from, Hops& hops);
  Job job_for(CommodityId commodity, const Job& beside) const;

  const Terrain& terrain_;
  Layout& layout_;
  PathSearch search_;
  std::uint32_t ways_;
  /// Whether the search for the last routes was turned away from a link for lack of bandwidth.
  bool met_full_link_ = false;
  std::vector<LinkId> barred_;
  std::vector<CommodityId> brought_;
};

}  // namespace gmpls::optimiser
