#include "plugins/optimiser/layout.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace gmpls::optimiser {
namespace {

Hops leg_after_leg(const Terrain& terrain, const Demand& demand, const std::vector<Hop>& hops) {
  if (demand.to.size() == 1) {
    return {hops.begin(), hops.end()};
  }
  Hops ordered;
  for (const auto& piece : pieces(terrain.network, {.from = demand.from, .to = demand.to, .hops = hops})) {
    for (const std::size_t hop : piece) {
      ordered.push_back(hops[hop]);
    }
  }
  return ordered;
}

Parts parts_of(const Terrain& terrain, const Commodity& commodity, const Solution& solution) {
  Parts parts;
  for (const std::size_t demand : commodity.demands) {
    const Assignment& assignment = solution.assignments[demand];
    const Hops hops = leg_after_leg(terrain, terrain.problem.demands[demand],
                                    commodity.is_standby ? assignment.standby : assignment.hops);
    // Twins must be split alike, so both their routes count.
    const auto alike = std::ranges::find_if(parts, [&](const Part& known) {
      const Assignment& other = solution.assignments[known.demands.front()];
      return commodity.twin ? other.hops == assignment.hops && other.standby == assignment.standby : known.hops == hops;
    });
    Part& part = alike == parts.end() ? parts.emplace_back(Part{hops}) : *alike;
    part.demands.push_back(demand);
    part.bandwidth += terrain.bandwidth(demand);
  }
  if (parts.size() == 1) {
    parts.front().demands = {};
  }
  return parts;
}

/// The search makes no difference between two free routes, so the traffic is given the shorter.
void put_shorter_first(const Terrain& terrain, Assignment& assignment) {
  const auto length = [&](const std::vector<Hop>& hops) {
    const Extent extent = extent_of(terrain.network, links_of(hops));
    return std::tuple(extent.metric, extent.delay, extent.hops);
  };
  if (length(assignment.standby) < length(assignment.hops)) {
    std::swap(assignment.hops, assignment.standby);
  }
}

}  // namespace

Draft draft_of(const Terrain& terrain, const Solution& solution) {
  Draft draft;
  for (const Commodity& commodity : terrain.commodities) {
    draft.push_back(parts_of(terrain, commodity, solution));
  }
  for (const Lsp& bypass : solution.bypasses) {
    draft[terrain.bypass(*bypass.bypass_of)] = {Part{{bypass.hops.begin(), bypass.hops.end()}}};
  }
  return draft;
}

Solution solution_of(const Terrain& terrain, const Draft& draft) {
  Solution solution{std::vector<Assignment>(terrain.problem.demands.size())};
  for (CommodityId commodity = 0; commodity < draft.size(); ++commodity) {
    const Commodity& whole = terrain.commodities[commodity];
    for (const Part& part : draft[commodity]) {
      if (whole.bypass_of) {
        solution.bypasses.push_back(
            bypass_lsp(terrain.network, *whole.bypass_of, {part.hops.begin(), part.hops.end()}));
      }
      for (const std::size_t demand : part.demands.empty() ? whole.demands : part.demands) {
        Assignment& assignment = solution.assignments[demand];
        (whole.is_standby ? assignment.standby : assignment.hops).assign(part.hops.begin(), part.hops.end());
        if (whole.is_standby && terrain.problem.demands[demand].route.empty()) {
          put_shorter_first(terrain, assignment);
        }
      }
    }
  }
  return solution;
}

Layout::Layout(const Terrain& terrain)
    : terrain_(terrain),
      entries_(terrain),
      draft_(terrain.commodities.size()),
      loads_(terrain),
      repairs_(terrain),
      blocked_positions_(terrain.commodities.size()),
      depths_(1) {}

void Layout::add(CommodityId commodity, Part part) {
  part.held.clear();
  const std::vector<Leg>& legs = terrain_.commodities[commodity].legs;
  if (is_listed_as_blocked(commodity, part)) {
    blocked_positions_[commodity] = blocked_.size();
    blocked_.push_back(commodity);
  } else if (!part.hops.empty()) {
    const Hop* next = part.hops.data();
    for (const Leg& leg : legs) {
      const std::size_t length = legs.size() == 1 ? part.hops.size() : leg.fewest_hops;
      entries_.bind({std::exchange(next, next + length), length}, leg.branches, commodity, part.held);
    }
  }
  count(commodity, part, 1);
  splits_ += draft_[commodity].empty() ? 0 : 1;
  draft_[commodity].push_back(std::move(part));
}

Parts Layout::remove(CommodityId commodity) {
  Parts parts = std::move(draft_[commodity]);
  draft_[commodity].clear();
  for (const Part& part : parts) {
    release(commodity, part);
    splits_ -= &part == &parts.front() ? 0 : 1;
  }
  return parts;
}

void Layout::remove_last_part(CommodityId commodity) {
  release(commodity, draft_[commodity].back());
  draft_[commodity].pop_back();
  splits_ -= draft_[commodity].empty() ? 0 : 1;
}

void Layout::release(CommodityId commodity, const Part& part) {
  if (is_listed_as_blocked(commodity, part)) {
    blocked_positions_[blocked_.back()] = blocked_positions_[commodity];
    blocked_[blocked_positions_[commodity]] = blocked_.back();
    blocked_.pop_back();
  }
  entries_.release(part.held, commodity);
  count(commodity, part, -1);
}

bool Layout::is_listed_as_blocked(CommodityId commodity, const Part& part) const {
  const Commodity& whole = terrain_.commodities[commodity];
  return part.hops.empty() && !whole.legs.empty() && !whole.is_standby;
}

void Layout::count(CommodityId commodity, const Part& part, std::int64_t sign) {
  const Commodity& whole = terrain_.commodities[commodity];
  const Rate change{sign * part.bandwidth.bps};
  if (part.hops.empty()) {
    if (!whole.is_standby) {
      blocked_bandwidth_ += change;
      blocked_demands_ += sign * std::ssize(part.demands.empty() ? whole.demands : part.demands);
    }
    return;
  }
  std::size_t deepest = 0;
  std::int64_t units = 0;
  for (const Hop& hop : part.hops) {
    loads_.add(hop.link, change);
    units += terrain_.fibres[hop.link].metric_units;
    deepest = std::max<std::size_t>(deepest, hop.depth);
  }
  depths_.resize(std::max(depths_.size(), deepest + 1));
  depths_[deepest] += sign;
  if (whole.bypass_of) {
    repairs_.set_bypass_height(*whole.bypass_of, sign > 0 ? std::optional(static_cast<Depth>(deepest)) : std::nullopt);
  } else if (whole.protect == Protect::local) {
    repairs_.count_protected({part.hops.data(), part.hops.size()}, sign);
  }
  carried_parts_ += whole.is_standby || whole.bypass_of ? 0 : sign;
  hops_ += sign * std::ssize(part.hops);
  metric_units_ += sign * units;
  if (const double least = whole.legs.front().least_metric(); terrain_.uneven_metrics && least > 0) {
    const double stretch = std::max(1.0, static_cast<double>(units) * terrain_.metric_unit / least);
    metric_detours_ += sign * std::llround(std::log(stretch) * detour_unit);
  }
  if (whole.legs.size() == 1) {
    // Rounded up, so that a limit on the mean holds for the true figure.
    const std::int64_t fewest = whole.legs.front().fewest_hops;
    std::int64_t& sum = whole.twin || whole.bypass_of ? protection_detours_ : detours_;
    sum += sign * ((std::ssize(part.hops) * detour_unit + fewest - 1) / fewest - detour_unit);
  }
}

std::size_t Layout::max_stack() const {
  std::size_t deepest = depths_.size() - 1;
  while (deepest > 0 && depths_[deepest] == 0) {
    --deepest;
  }
  return std::max(deepest, repairs_.max_stack());
}

Score Layout::score() const {
  const bool by_node = terrain_.problem.options.minimise == Objective::node_labels;
  return {.blocked_bandwidth = static_cast<double>(blocked_bandwidth_.bps),
          .blocked = blocked_demands(),
          .added_labels = labels(),
          .max_stack = max_stack(),
          .max_node_labels = by_node ? entries_.banks().fullest_node() : 0,
          .hops = static_cast<std::size_t>(hops_),
          .mean_stretch = 1 + detours() / static_cast<double>(std::max<std::size_t>(carried_parts(), 1)),
          .metric = static_cast<double>(metric_units_) * terrain_.metric_unit};
}

}  // namespace gmpls::optimiser
