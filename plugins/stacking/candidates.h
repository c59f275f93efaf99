#pragma once

#include <functional>
#include <span>
#include <vector>

#include "lib/plan/paths.h"
#include "plugins/stacking/segment_trie.h"

namespace gmpls {

/// Routes, kept by their ends. Routes to one egress have most of their links in common, and these are stored once.
class RouteEnds {
 public:
  void add(std::span<const LinkId> route);

  /// Each string is the links from some point of a route to its end.
  const SegmentTrie& trie() const { return trie_; }
  /// How many routes end with the string.
  std::uint32_t routes(SegmentTrie::Id end) const { return routes_[end]; }

 private:
  SegmentTrie trie_;
  std::vector<std::uint32_t> routes_{0};
};

/// The tunnels of Lemma 1 in Solano et al., "All-Optical Label Stacking". The primary ones are the longest stretches
/// that two routes have in common. The secondary ones are what is left of a primary tunnel before another joins it,
/// after another leaves it, or between the two. They include those of one link.
void for_each_candidate_tunnel(const RouteEnds& routes, const std::function<void(const Route&)>& visit);
std::vector<Route> candidate_tunnels(std::span<const Route> routes);

}  // namespace gmpls
