#include "plugins/optimiser/online.h"

#include <algorithm>

#include "plugins/optimiser/placer.h"

namespace gmpls::optimiser {
namespace {

constexpr std::uint32_t ways_followed = 4;
/// Of equally many labels, a tunnel's are the better, since other egresses can share them.
constexpr float tunnel_price = 0.99F;
/// It only breaks ties.
constexpr float tie_price = 0.001F;
constexpr float detour_price = 0.5F;
constexpr float crowding_price = 4;

/// From zero, to one for a bandwidth that is a hundredth or more of the mean link's capacity.
float scarcity(const Network& network, Rate bandwidth) {
  double share = 0;
  for (const LinkId id : network.link_ids()) {
    if (const auto capacity = network.link(id).capacity; capacity > Rate{}) {
      share += static_cast<double>(bandwidth.bps) / static_cast<double>(capacity->bps);
    }
  }
  return static_cast<float>(std::min(1.0, 100 * share / static_cast<double>(network.link_count() + 1)));
}

}  // namespace

Solution place_online(const Problem& problem) {
  const Network& network = problem.network();
  const Terrain terrain(problem, {});
  Layout layout(terrain);
  Placer placer(terrain, layout, ways_followed);
  Terms terms{.stack_limit = network.rules.stack_limit(), .crowding_price = crowding_price};
  terms.tunnel_prices.fill(tunnel_price);
  for (CommodityId commodity = 0; commodity < terrain.first_bypass; ++commodity) {
    terms.detour_price = detour_price * scarcity(network, terrain.commodities[commodity].bandwidth);
    terms.metric_price = tie_price;
    placer.place(commodity, terms);
  }
  return solution_of(terrain, layout.draft());
}

}  // namespace gmpls::optimiser
