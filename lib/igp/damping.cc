#include "lib/igp/damping.h"

#include <algorithm>
#include <cstdlib>

namespace gmpls::igp {

bool is_worth_advertising(const Damping& damping, const Advertisement& last, const Advertisement& next, Rate capacity) {
  std::int64_t change = 0;
  for (std::size_t priority = 0; priority < next.unreserved.size(); ++priority) {
    change = std::max(change, std::abs((next.unreserved.at(priority) - last.unreserved.at(priority)).bps));
  }
  const bool large = static_cast<double>(change) >= damping.threshold * static_cast<double>(capacity.bps);
  const Duration wait = large ? damping.interval : std::max(damping.interval, damping.small_interval);
  return next.time - last.time >= wait;
}

}  // namespace gmpls::igp
