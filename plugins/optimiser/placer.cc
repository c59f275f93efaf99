#include "plugins/optimiser/placer.h"

#include <algorithm>
#include <utility>

namespace gmpls::optimiser {

Placer::Placer(const Terrain& terrain, Layout& layout, std::uint32_t ways)
    : terrain_(terrain), layout_(layout), search_(terrain, layout), ways_(ways) {}

void Placer::place(CommodityId commodity, const Terms& terms, const std::function<double()>& allowance) {
  const Commodity& whole = terrain_.commodities[commodity];
  Part waiting{.bandwidth = whole.bandwidth};
  const auto find_for = [&](Rate bandwidth, Hops& hops) {
    PathSearch::Request request{.bandwidth = bandwidth, .ways = ways_};
    request.allowance = allowance ? static_cast<float>(allowance()) : request.allowance;
    return find(whole, request, terms, hops);
  };
  while (!find_for(waiting.bandwidth, waiting.hops) && !whole.legs.empty() && search_.met_full_link()) {
    const Bundle& demands = waiting.demands.empty() ? whole.demands : waiting.demands;
    const Rate largest = terrain_.bandwidth(demands.front());
    const Rate smallest = terrain_.bandwidth(demands.back());
    Part part;
    if (demands.size() == 1 ||
        !(find_for(largest, part.hops) || (smallest < largest && find_for(smallest, part.hops)))) {
      break;
    }
    if (waiting.demands.empty()) {
      waiting.demands = whole.demands;
    }
    fill(part, waiting);
    layout_.add(commodity, std::move(part));
    if (waiting.demands.empty()) {
      return;
    }
  }
  layout_.add(commodity, std::move(waiting));
}

bool Placer::find(const Commodity& commodity, PathSearch::Request request, const Terms& terms, Hops& hops) {
  for (const Leg& leg : commodity.legs) {
    request.leg = &leg;
    if (!search_.find(request, terms, hops)) {
      hops.clear();
      return false;
    }
  }
  return !hops.empty();
}

void Placer::fill(Part& part, Part& waiting) const {
  Rate room = waiting.bandwidth;
  for (const Hop& hop : part.hops) {
    room = std::min(room, layout_.spare(hop.link));
  }
  std::erase_if(waiting.demands, [&](std::size_t demand) {
    const bool fits = part.bandwidth + terrain_.bandwidth(demand) <= room;
    if (fits) {
      part.demands.push_back(demand);
      part.bandwidth += terrain_.bandwidth(demand);
    }
    return fits;
  });
  waiting.bandwidth -= part.bandwidth;
}

}  // namespace gmpls::optimiser
