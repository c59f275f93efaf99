#pragma once

#include <string>

#include "lib/node/bandwidth.h"
#include "lib/node/forwarding.h"

namespace gmpls::rsvp {

/// What the reverse direction of a bidirectional LSP has at one node. A wavelength's cross-connect is kept with the
/// forward one.
struct ReverseState {
  explicit ReverseState(Forwarding& tables) : forwarding(tables) {}
  ReverseState(const ReverseState&) = delete;
  ReverseState& operator=(const ReverseState&) = delete;
  ~ReverseState() {
    if (!ingress.empty()) {
      forwarding.remove_ingress(ingress);
    }
  }

  Forwarding& forwarding;
  /// On the link by which the Path's sender is reached.
  BandwidthHold bandwidth;
  /// Where packets pass through.
  EntryRef entry;
  /// At the egress: the name of the entry at which the reverse direction starts.
  std::string ingress;
  /// Names the confirmation that it waits for; zero once the switch has it.
  std::uint32_t awaited = 0;
};

}  // namespace gmpls::rsvp
