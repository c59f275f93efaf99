// What one node owns, whichever protocol asks for it. The RSVP engine and the LSPs that the PCE pushes both take their
// labels and bandwidth from here.
//
// A node knows only its config (config.h): itself and its links. bandwidth.h does admission control for each outgoing
// fibre. forwarding.h holds the label table and the ingress entries, and keeps the switch equal to them by sending it
// numbered batches of changes (switch_batch.h), which the switch confirms. Wavelengths and converters are counted in
// spectrum.h, and held through cross_connects.h. lsp_spec.h is the description of an LSP that the PCE gives a node.
//
// It keeps these true:
// - Bandwidth, label entries and cross-connects are held by owning handles, so dropping an LSP's state frees them.
// - No new LSP takes a link over its capacity, or the label table over its size.
// - A freed label is not reused while a packet may still be on its way with the old meaning.
#pragma once

#include "lib/node/bandwidth.h"
#include "lib/node/config.h"
#include "lib/node/forwarding.h"

namespace gmpls {

struct PreferenceRegistry;

/// Signalled and pushed LSPs use the same Resources, so they can be mixed and can share label entries.
struct Resources {
  explicit Resources(NodeConfig node_config) : config(std::move(node_config)), bandwidth(config), forwarding(config) {}

  /// A reload may change it, and add links, but not its rules or its label limits.
  NodeConfig config;
  BandwidthLedger bandwidth;
  Forwarding forwarding;
  /// Without it, wavelength LSPs are refused.
  const PreferenceRegistry* preferences = nullptr;
};

}  // namespace gmpls
