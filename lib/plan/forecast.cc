#include "lib/plan/forecast.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "lib/plan/checked_plan.h"

namespace gmpls {
namespace {

/// The demands between some of the ingresses and some of the egresses. Much of a plan's work is done once for each
/// of those, and a sample that had them all would repeat all of it.
std::vector<Demand> sample_by_ends(const Problem& problem, double share_of_nodes) {
  std::mt19937_64 random(problem.options.seed);
  const auto draw_nodes = [&] {
    IdVector<NodeId, bool> drawn;
    while (drawn.size() < problem.network().node_count()) {
      drawn.push_back(std::ldexp(static_cast<double>(random()), -64) < share_of_nodes);
    }
    return drawn;
  };
  const auto ingresses = draw_nodes();
  const auto egresses = draw_nodes();
  std::vector<Demand> sample;
  for (const Demand& demand : problem.demands) {
    if (!demand.to.empty() && ingresses[demand.from] && egresses[demand.to.front()]) {
      sample.push_back(demand);
    }
  }
  return sample;
}

std::vector<Demand> sample_of(const Problem& problem) {
  constexpr std::size_t share = 36;
  constexpr std::size_t fewest = 2'500;
  const std::size_t all = problem.demands.size();
  const std::size_t wanted = std::clamp(all / share, std::min(fewest, all), all);
  std::vector<Demand> sample =
      sample_by_ends(problem, std::sqrt(static_cast<double>(wanted) / static_cast<double>(all)));
  // Demands between a few nodes are nearly all in such a sample, or all out of it.
  if (sample.size() < wanted / 2 || sample.size() > 2 * wanted) {
    sample.clear();
    for (std::size_t number = 0; number < wanted; ++number) {
      sample.push_back(problem.demands[number * all / wanted]);
    }
  }
  return sample;
}

}  // namespace

Seconds forecast_simplest_plan(const Registry& registry, const Problem& problem) {
  const auto& elapsed = problem.options.runtime.elapsed;
  if (!elapsed || problem.demands.empty()) {
    return {};
  }
  const Problem rehearsal{problem.live, sample_of(problem), problem.unusable, problem.options, {}, problem.avoided};
  const Seconds begun = elapsed();
  check_solution(rehearsal, solve(registry, "cspf+mp2p", rehearsal));
  return (elapsed() - begun) * problem.demands.size() / std::max<std::size_t>(rehearsal.demands.size(), 1);
}

}  // namespace gmpls
