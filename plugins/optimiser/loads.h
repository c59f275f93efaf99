#pragma once

#include <cstdint>
#include <optional>

#include "plugins/optimiser/terrain.h"

namespace gmpls::optimiser {

/// Counts bandwidth against the fibres' capacities. As with Banks, a search may pass one for a while, at a fine.
class Loads {
 public:
  explicit Loads(const Terrain& terrain);

  void add(LinkId link, Rate change);
  void adapt_fines();

  /// Negative if the link is overloaded.
  Rate spare(LinkId link) const { return links_[link].spare; }
  /// What it would add to the fines if the link took this much more.
  double fine(LinkId link, Rate bandwidth) const {
    const Load& load = links_[link];
    return fine_at(load, load.spare - bandwidth) - fine_at(load, load.spare);
  }
  /// How much nearer to full it would bring the link: from zero, to one for filling it from empty. The last of a
  /// link's capacity counts most.
  double crowding(LinkId link, Rate bandwidth) const;
  double fines() const { return overloaded_ == 0 ? 0 : fines_; }
  std::int64_t overloaded() const { return overloaded_; }

 private:
  struct Load {
    Rate spare;
    std::optional<Rate> capacity;
    /// In labels, for an overload of `unit_`.
    double fine = 1;
  };

  double fine_at(const Load& load, Rate spare) const;

  IdVector<LinkId, Load> links_;
  /// The mean bandwidth of a commodity, in bit/s.
  double unit_ = 1;
  double fines_ = 0;
  std::int64_t overloaded_ = 0;
};

}  // namespace gmpls::optimiser
