// Chooses a wavelength LSP's route together with its channels.
//
// A shortest route may have a free channel on every fibre and yet none that runs the whole way. This search follows
// only routes on which some channel does, or on which a node with a free converter can change it. Parallel fibres are
// one pool: each hop takes whichever has the channel. Signalling has the last word, and picks the channels again.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include <tl/expected.hpp>

#include "lib/labels/wavelength.h"
#include "lib/network/route_bounds.h"

namespace gmpls {

/// What the caller knows of the network's spectrum.
struct FreeSpectrum {
  /// The channels that the LSP could take on a fibre, and none if it may not use the fibre.
  std::function<ChannelSet(LinkId)> channels;
  /// Whether a node has a converter left.
  std::function<bool(NodeId)> can_convert;
  /// The LSP takes a channel of each opposite fibre too: the same one if a route has that, and else any.
  bool bidirectional = false;
};

struct Lightpath {
  Route route;
  /// On each fibre of the route: the lowest of those that need no more converters.
  std::vector<Channel> channels;
};

/// The lightpath of least metric within the demand's bounds, where a conversion counts as a little under a mean link.
/// Ties go to the lowest channel. A given route is kept, and only its fibres are chosen. A refusal names the cause.
tl::expected<Lightpath, std::string> find_lightpath(RouteBounds& bounds, const Demand& demand,
                                                    const FreeSpectrum& spectrum);

}  // namespace gmpls
