// What the PCE, the daemons and the switches each say of a live network, gathered at one time.
//
// Any of them may be missing. Whoever can ask the network fills a survey in: gmplsctl, the PCE for its API and its
// page, and the simulator. audit.h and readback.h then work on it alone, so they all find the same.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "lib/network/network.h"
#include "lib/node/lsp_spec.h"
#include "lib/node/port_id.h"
#include "lib/node/switch_batch.h"

namespace gmpls::audit {

struct Fibre {
  /// As the API numbers it.
  std::uint32_t id = 0;
  /// At the node that sends on it.
  PortId port{};
  /// Where it arrives.
  std::string address;
};

/// A standby and a bypass are each one of these too.
struct RequestedLsp {
  struct Hop {
    /// Where it arrives.
    std::string address;
    Depth depth = 1;
  };

  std::string name;
  std::string from;
  Rate bandwidth;
  Install install = Install::signal;
  LspOptions options;
  bool up = false;
  /// Why it is not.
  std::string reason;
  /// Why it should not be where it is.
  std::string warning;
  /// Empty unless nodes hold it.
  std::vector<Hop> hops;
  /// Why one failure could take it down, though it asks for protection.
  std::string gap;
};

struct RsvpSession {
  std::string name;
  std::string sender;
  bool up = false;
  bool is_ingress = false;
  LabelStack in_stack;
  LabelStack out_stack;
  std::optional<Label> reverse_in;
  std::optional<Label> reverse_out;
};

struct DaemonAccount {
  std::vector<RsvpSession> sessions;
  std::size_t labels = 0;
  std::map<PortId, Rate> reserved;
};

struct ProbeResult {
  std::string lsp;
  /// Empty if it was delivered.
  std::string error;
};

struct NodeAccount {
  std::string router_id;
  /// An ordinary router, which is not asked.
  bool router = false;
  /// Why the PCE cannot give it commands, if it cannot.
  std::string absence;
  /// Whether the survey has every request that starts here.
  bool requests_known = false;
  /// Each is absent if it was not asked for, or did not come.
  std::optional<std::vector<SwitchChange>> table;
  std::optional<DaemonAccount> daemon;
  std::vector<ProbeResult> probes;
};

struct Survey {
  Network network;
  IdVector<LinkId, Fibre> fibres;
  IdVector<NodeId, NodeAccount> nodes;
  std::vector<RequestedLsp> requests;
  /// "NAME: CAUSE", for each that did not answer.
  std::vector<std::string> unanswered;
};

}  // namespace gmpls::audit
