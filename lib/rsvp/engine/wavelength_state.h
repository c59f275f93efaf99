#pragma once

#include "lib/labels/preference.h"
#include "lib/node/cross_connects.h"

namespace gmpls::rsvp {

/// What a wavelength LSP has at one node, beside what every LSP has.
struct WavelengthState {
  const Scheme* scheme = nullptr;
  const ChannelCost* cost = nullptr;
  CrossConnects::Hold forward;
  CrossConnects::Hold reverse;
};

}  // namespace gmpls::rsvp
