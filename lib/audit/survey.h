// What the PCE, the daemons and the switches each say of a live network, gathered at one time. Any part may be missing.
//
// gmplsctl, the PCE (for its API and its page) and the simulator each fill in a survey in their own way. audit.h and
// readback.h work on the survey alone, so all three get the same findings.
#pragma once

#include <deque>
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
  /// The address of the interface at which it arrives.
  std::string address;
};

/// An LSP as the PCE, or its ingress, describes it. Standbys and bypasses are listed too.
struct RequestedLsp {
  struct Hop {
    /// The address of the interface at which the hop arrives.
    std::string address;
    Depth depth = 1;
  };

  std::string name;
  std::string from;
  Rate bandwidth;
  Install install = Install::signal;
  LspOptions options;
  bool up = false;
  /// Why it is not up.
  std::string reason;
  /// Why it should move, as from a link that is over its capacity.
  std::string warning;
  /// Empty unless it is installed in the nodes.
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
  /// These two are absent if they were not asked for, or the node did not answer.
  std::optional<std::deque<SwitchChange>> table;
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
