#include "plugins/optimiser/loads.h"

#include <algorithm>
#include <cmath>

namespace gmpls::optimiser {

Loads::Loads(const Terrain& terrain) {
  for (const LinkId link : terrain.network.link_ids()) {
    links_.push_back({std::max(terrain.spare[link], Rate{}), terrain.network.link(link).capacity});
  }
  for (const Commodity& commodity : terrain.commodities) {
    unit_ += static_cast<double>(commodity.bandwidth.bps) / static_cast<double>(terrain.first_bypass);
  }
}

void Loads::add(LinkId link, Rate change) {
  Load& load = links_[link];
  const Rate after = load.spare - change;
  if (std::min(load.spare, after) < Rate{}) {
    fines_ += fine(link, change);
    overloaded_ += (after < Rate{} ? 1 : 0) - (load.spare < Rate{} ? 1 : 0);
  }
  load.spare = after;
}

double Loads::crowding(LinkId link, Rate bandwidth) const {
  const Load& load = links_[link];
  if (!load.capacity || load.capacity->bps == 0) {
    return 0;
  }
  const auto weight = [&](Rate spare) {
    return std::pow(1 - static_cast<double>(spare.bps) / static_cast<double>(load.capacity->bps), 5);
  };
  return weight(load.spare - bandwidth) - weight(load.spare);
}

void Loads::adapt_fines() {
  fines_ = 0;
  for (Load& load : links_) {
    // Fines fall in earnest only once all links are within their capacity, or that would never come about.
    const double relief = overloaded_ > 0 ? 0.999 : 0.9;
    load.fine = std::clamp(load.fine * (load.spare < Rate{} ? 1.1 : relief), 0.5, 50.0);
    fines_ += fine_at(load, load.spare);
  }
}

double Loads::fine_at(const Load& load, Rate spare) const {
  // The fixed part makes it worth ending even the smallest overload.
  return spare < Rate{} ? load.fine * (0.1 - static_cast<double>(spare.bps) / unit_) : 0;
}

}  // namespace gmpls::optimiser
