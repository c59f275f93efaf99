// The live network, read back into the planner's own types, so that one verifier judges plans and switches alike.
#pragma once

#include <set>

#include "daemon/ctl/client/client.h"
#include "gmpls/v1/control.pb.h"
#include "lib/plan/forwarding.h"

namespace gmpls::ctl {

/// With the same ids as the view.
Network network_of(const v1::Network& view);

struct Readback {
  v1::Network view;
  Network network;
  /// From the switches. An ordinary router has no entries here.
  Tables tables;
  Verification verification;
  /// The node, and the wavelengths in and out, of each cross-connect. An LSP's ends have zero for one of them.
  std::multiset<std::tuple<std::string, std::uint32_t, std::uint32_t>> cross_connects;
};

/// Throws if a switch does not answer.
Readback read_back(Client& client);

}  // namespace gmpls::ctl
