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
  /// Reserved on the link towards the previous hop.
  BandwidthHold bandwidth;
  /// The label entry, at a node where the reverse packets arrive.
  EntryRef entry;
  /// At the egress: the name of the entry at which the reverse direction starts.
  std::string ingress;
  /// Identifies the pending confirmation by the switch. Zero once the switch has the entry.
  std::uint32_t awaited = 0;
};

}  // namespace gmpls::rsvp
