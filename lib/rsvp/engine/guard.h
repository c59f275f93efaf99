// What a node holds for an LSP that asks for local protection, beside its LspState.
#pragma once

#include "lib/node/forwarding.h"
#include "lib/rsvp/wire/objects.h"

namespace gmpls::rsvp {

struct Guard {
  /// This node's state as the point of local repair.
  struct Backup {
    std::string bypass;
    /// Set if the bypass leads round the next node.
    std::optional<Forwarding::Relabelling> relabelling;
    /// The label that the merge point expects.
    Label label{};
    bool operator==(const Backup&) const = default;
  };

  /// This node's state as the merge point: the backup Path that it has received.
  struct Merge {
    Sender sender;
    RsvpHop hop;
    Tunnelled way_back;
    TimePoint expiry;
    /// The previous hop has torn the LSP down, so only the backup Path keeps its state alive.
    bool alone = false;
  };

  std::optional<Backup> backup;
  bool in_use = false;
  /// The sender address in this node's backup Path. Set from when the first is sent until it is torn down.
  std::optional<Ipv4> sent_as;
  std::optional<Merge> merge;
  /// The highest INTEGRITY sequence number that has come by a bypass, from upstream and from downstream.
  std::array<std::uint64_t, 2> sequences{};
};

}  // namespace gmpls::rsvp
