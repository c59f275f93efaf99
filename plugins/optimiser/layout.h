#pragma once

#include <cstdint>
#include <vector>

#include "lib/plan/trial.h"
#include "plugins/optimiser/entries.h"
#include "plugins/optimiser/loads.h"
#include "plugins/optimiser/repairs.h"

namespace gmpls::optimiser {

using Hops = boost::container::small_vector<Hop, 12>;

/// Demands of one commodity that travel alike, or that are blocked.
struct Part {
  /// Leg after leg. Empty if they are blocked.
  Hops hops;
  /// Empty if the part has all of the commodity's demands.
  Bundle demands;
  Rate bandwidth;
  /// Set by the layout that holds the part.
  Stack held;
};

using Parts = boost::container::small_vector<Part, 1>;
/// The parts of each commodity.
using Draft = std::vector<Parts>;

/// `solution` must keep the trees that the terrain was made with.
Draft draft_of(const Terrain& terrain, const Solution& solution);
/// Blocked demands are given no reason.
Solution solution_of(const Terrain& terrain, const Draft& draft);

/// A plan that is being worked on, with its entries and totals kept up to date. It checks no limit.
class Layout {
 public:
  /// No commodity has a part yet.
  explicit Layout(const Terrain& terrain);

  void add(CommodityId commodity, Part part);
  Parts remove(CommodityId commodity);
  void remove_last_part(CommodityId commodity);

  bool has(CommodityId commodity) const { return !draft_[commodity].empty(); }
  const Draft& draft() const { return draft_; }
  const Entries& entries() const { return entries_; }
  Banks& banks() { return entries_.banks(); }
  const Loads& loads() const { return loads_; }
  Loads& loads() { return loads_; }
  const Repairs& repairs() const { return repairs_; }
  Rate spare(LinkId link) const { return loads_.spare(link); }
  /// The commodities that have a blocked part and are not hopeless, in no order.
  const std::vector<CommodityId>& blocked() const { return blocked_; }

  std::size_t labels() const { return entries_.added().size(); }
  std::size_t blocked_demands() const { return blocked_demands_; }
  Rate blocked_bandwidth() const { return blocked_bandwidth_; }
  /// The sum, over the carried parts, of their stretch less one.
  double detours() const { return static_cast<double>(detours_) / detour_unit; }
  /// The sum of the logarithms of their stretch by metric, so that even a vast metric only breaks ties.
  double metric_detours() const { return static_cast<double>(metric_detours_) / detour_unit; }
  /// The sum that `detours` would be for twins and bypasses. They are counted apart, since they cannot all be short.
  double protection_detours() const { return static_cast<double>(protection_detours_) / detour_unit; }
  std::size_t carried_parts() const { return carried_parts_; }
  /// The parts beyond each commodity's first.
  std::size_t splits() const { return splits_; }
  std::size_t max_stack() const;
  /// It leaves out the fullest node unless that is the objective.
  Score score() const;

 private:
  static constexpr std::int64_t detour_unit = 1 << 20;

  void release(CommodityId commodity, const Part& part);
  bool is_listed_as_blocked(CommodityId commodity, const Part& part) const;
  void count(CommodityId commodity, const Part& part, std::int64_t sign);

  const Terrain& terrain_;
  Entries entries_;
  Draft draft_;
  Loads loads_;
  Repairs repairs_;
  std::vector<CommodityId> blocked_;
  std::vector<std::size_t> blocked_positions_;
  /// The parts by their deepest stack.
  std::vector<std::int64_t> depths_;
  Rate blocked_bandwidth_;
  std::int64_t blocked_demands_ = 0;
  std::int64_t carried_parts_ = 0;
  std::int64_t splits_ = 0;
  std::int64_t hops_ = 0;
  std::int64_t detours_ = 0;
  std::int64_t protection_detours_ = 0;
  std::int64_t metric_units_ = 0;
  std::int64_t metric_detours_ = 0;
};

}  // namespace gmpls::optimiser
