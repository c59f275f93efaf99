#include "lib/plan/problem.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/plan/paths.h"

namespace gmpls {

std::string_view to_string(Objective objective) {
  constexpr std::array<std::string_view, 3> names{"labels", "stack", "node-labels"};
  return names.at(raw(objective));
}

Objective parse_objective(std::string_view text) {
  for (const Objective objective : {Objective::labels, Objective::stack, Objective::node_labels}) {
    if (text == to_string(objective)) {
      return objective;
    }
  }
  throw InputError(fmt::format("cannot minimise '{}'; use labels, stack or node-labels", text));
}

std::vector<LinkId> Problem::closed() const {
  std::vector<LinkId> links = unusable;
  links.insert(links.end(), avoided.begin(), avoided.end());
  return links;
}

bool PlanOptions::should_stop() const {
  return (runtime.interrupted && runtime.interrupted()) ||
         (time_limit && runtime.elapsed && runtime.elapsed() >= *time_limit);
}

std::uint32_t PlanOptions::hop_limit(std::uint32_t fewest) const {
  constexpr double no_limit = HopCounts::unreachable - 1;
  // 1.15 times 20 is just under 23 in binary.
  constexpr double rounding = 1e-9;
  return static_cast<std::uint32_t>(max_stretch ? std::min(*max_stretch * fewest + rounding, no_limit) : no_limit);
}

}  // namespace gmpls
