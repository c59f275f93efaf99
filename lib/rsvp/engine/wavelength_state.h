#pragma once

#include "lib/labels/preference.h"
#include "lib/node/forwarding.h"

namespace gmpls::rsvp {

/// What a wavelength LSP has at one node, beside what every LSP has.
struct WavelengthState {
  explicit WavelengthState(Forwarding& tables) : forwarding(tables) {}
  WavelengthState(const WavelengthState&) = delete;
  WavelengthState& operator=(const WavelengthState&) = delete;
  ~WavelengthState() {
    if (!reverse_ingress.empty()) {
      forwarding.remove_ingress(reverse_ingress);
    }
  }

  Forwarding& forwarding;
  const Scheme* scheme = nullptr;
  const ChannelCost* cost = nullptr;
  CrossConnects::Hold forward;
  CrossConnects::Hold reverse;
  /// At the egress: the name of the entry that adds the reverse signal.
  std::string reverse_ingress;
};

}  // namespace gmpls::rsvp
