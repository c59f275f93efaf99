#include "lib/network/overrides.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "lib/network/input_error.h"

namespace gmpls {

void set_capacity(Network& network, Rate capacity) {
  for (const LinkId id : network.link_ids()) {
    network.link(id).capacity = capacity;
  }
}

void set_label_factor(Network& network, double factor) {
  // In floating point 2.2 x 25 is a little over 55, and must not be rounded up to 56.
  constexpr double rounding_error = 1e-9;
  for (const NodeId id : network.node_ids()) {
    const double labels = std::ceil(factor * static_cast<double>(network.out_links(id).size()) - rounding_error);
    network.node(id).max_labels = static_cast<std::uint32_t>(std::clamp<double>(labels, 0, UINT32_MAX));
  }
}

double parse_label_factor(std::string_view text) {
  const double factor = parse_number(text);
  if (factor <= 0) {
    throw InputError(fmt::format("'{}' is not a number above 0", text));
  }
  return factor;
}

}  // namespace gmpls
