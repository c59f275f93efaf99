#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "plugins/optimiser/terrain.h"

namespace gmpls::optimiser {

/// For each fibre, the stacks that locally protected traffic has on it and the stack that its bypass adds. The two
/// together must keep the limit.
class Repairs {
 public:
  /// It starts with what is live.
  explicit Repairs(const Terrain& terrain);

  /// `sign` is 1 for a route that comes, and -1 for one that goes.
  void count_protected(std::span<const Hop> hops, std::int64_t sign);
  void set_bypass_height(LinkId fibre, std::optional<Depth> height) { fibres_[fibre].bypass_height = height; }

  /// Whether a new locally protected route crosses it.
  bool is_in_use(LinkId fibre) const { return !fibres_[fibre].routes_by_depth.empty(); }
  /// The labels that the fibre's bypass adds to a stack, if it has a bypass, live or new.
  std::optional<Depth> bypass_height(LinkId fibre) const { return fibres_[fibre].bypass_height; }
  /// The deepest stack that a bypass of the fibre will be put on.
  int protected_depth(LinkId fibre) const;
  /// The deepest stack that any new route has while it is on a bypass.
  std::size_t max_stack() const;

 private:
  struct Fibre {
    /// It never ends in a zero.
    std::vector<std::int64_t> routes_by_depth;
    std::optional<Depth> bypass_height;
  };

  const Terrain& terrain_;
  IdVector<LinkId, Fibre> fibres_;
};

}  // namespace gmpls::optimiser
