#include "plugins/optimiser/repairs.h"

#include <algorithm>

namespace gmpls::optimiser {

Repairs::Repairs(const Terrain& terrain) : terrain_(terrain) {
  for (const Terrain::Repair& repair : terrain.repairs) {
    fibres_.push_back({.bypass_height = repair.live.bypass_height});
  }
}

void Repairs::count_protected(std::span<const Hop> hops, std::int64_t sign) {
  for (const Hop& hop : hops) {
    std::vector<std::int64_t>& routes = fibres_[hop.link].routes_by_depth;
    routes.resize(std::max(routes.size(), std::size_t{hop.depth} + 1));
    routes[hop.depth] += sign;
    while (!routes.empty() && routes.back() == 0) {
      routes.pop_back();
    }
  }
}

int Repairs::protected_depth(LinkId fibre) const {
  return std::max<int>(terrain_.repairs[fibre].live.protected_depth,
                       static_cast<int>(fibres_[fibre].routes_by_depth.size()) - 1);
}

std::size_t Repairs::max_stack() const {
  std::size_t deepest = 0;
  for (const Fibre& fibre : fibres_) {
    if (!fibre.routes_by_depth.empty()) {
      deepest = std::max(deepest, fibre.routes_by_depth.size() - 1 + fibre.bypass_height.value_or(0));
    }
  }
  return deepest;
}

}  // namespace gmpls::optimiser
