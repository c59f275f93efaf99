#include "plugins/optimiser/loads.h"

#include "plugins/optimiser/tune.h"

namespace gmpls::optimiser {

Loads::Loads(const Terrain& terrain) {
  for (const Rate spare : terrain.spare) {
    links_.push_back({std::max(spare, Rate{})});
  }
  for (const Commodity& commodity : terrain.commodities) {
    unit_ += static_cast<double>(commodity.bandwidth.bps) / static_cast<double>(terrain.commodities.size());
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

void Loads::adapt_fines() {
  fines_ = 0;
  for (Load& load : links_) {
    load.fine = std::clamp(load.fine * (load.spare < Rate{} ? TUNE(LUP, 1.1) : overloaded_ > 0 ? TUNE(LSLOW, 0.999) : TUNE(LDOWN, 0.9)), TUNE(LMIN, 0.5), 50.0);
    fines_ += fine_at(load, load.spare);
  }
}

double Loads::fine_at(const Load& load, Rate spare) const {
  // The fixed part makes it worth ending even the smallest overload.
  return spare < Rate{} ? load.fine * (TUNE(LFIX, 0.1) - static_cast<double>(spare.bps) / unit_) : 0;
}

}  // namespace gmpls::optimiser
