#pragma once

#include <functional>

#include "plugins/optimiser/path_search.h"

namespace gmpls::optimiser {

/// Adds a commodity to a layout: whole if it can, else in parts, and what fits nowhere as blocked.
class Placer {
 public:
  /// `ways` is as in a search's request.
  Placer(const Terrain& terrain, Layout& layout, std::uint32_t ways = 1);

  /// `allowance` gives what the next part may spend on labels.
  void place(CommodityId commodity, const Terms& terms, const std::function<double()>& allowance = {});

 private:
  bool find(const Commodity& commodity, PathSearch::Request request, const Terms& terms, Hops& hops);
  /// Moves to `part` those of `waiting` that its hops have room for.
  void fill(Part& part, Part& waiting) const;

  const Terrain& terrain_;
  Layout& layout_;
  PathSearch search_;
  std::uint32_t ways_;
};

}  // namespace gmpls::optimiser
