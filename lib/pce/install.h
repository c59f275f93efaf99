// The commands that put one version of an LSP into the network, or take it out.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

struct Installed {
  std::optional<std::string> failure;
  /// The ingress went away, so nobody knows whether it was done.
  bool lost = false;
};

/// Sets up `record.next`, by signalling or by pushing, and moves the traffic to it.
void install_next(State& state, Record& record, std::function<void(Installed)> done);

/// Has the ingress stop the LSP, and any setup of it. `done` is told whether it answered.
void stop_ingress(State& state, Record& record, std::function<void(bool)> done);

/// Waits until the nodes of these versions, to which no traffic is sent any more, have let go of them.
/// A node that is away is not waited for: it is put right when it registers.
void release(State& state, Record& record, const std::vector<const LspSpec*>& versions, std::function<void()> done);

}  // namespace gmpls::pce
