// How far out of their way a plan's LSPs go, for every summary that a user reads.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "lib/network/route_bounds.h"
#include "lib/plan/plan.h"

namespace gmpls {

/// An LSP's route to one egress, beside the least that is possible in each measure.
struct Detour {
  std::string lsp;
  NodeId from{};
  NodeId to{};
  Extent taken;
  Extent least;
  /// The measure in which it is the worst.
  Measure measure = &Extent::hops;
  /// The route was given, so no rule bounds it.
  bool pinned = false;
  /// The bound that applied in that measure: ms of extra delay, or a stretch.
  std::optional<double> bound;

  /// The command-line option that bounds it. Empty for a given route.
  std::string option() const;
};

/// The worst by extra delay where every link has a delay, unless the rules bound only the stretch. Otherwise it is the
/// worst by stretch: of metric if the links' metrics differ, and else of hops. Given routes count only if no chosen one
/// is a detour. Nothing if no route is.
std::optional<Detour> worst_detour(RouteBounds& bounds, std::span<const Lsp> lsps);

/// Such as "London to Birmingham takes 28.1 ms, 27.3 over the fastest route; --extra-delay bounds this".
std::string describe(const Network& network, const Detour& detour);

}  // namespace gmpls
