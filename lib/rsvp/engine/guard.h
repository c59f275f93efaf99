// What a node holds for an LSP that asks for local protection, beside its LspState.
#pragma once

#include "lib/node/forwarding.h"
#include "lib/rsvp/wire/objects.h"

namespace gmpls::rsvp {

struct Guard {
  /// As the point of local repair.
  struct Backup {
    std::string bypass;
    /// Set if the bypass leads round the next node.
    std::optional<Forwarding::Relabelling> relabelling;
    /// What the merge point has advertised.
    Label label{};
    bool operator==(const Backup&) const = default;
  };

  /// As the merge point: the backup Path that it has heard.
  struct Merge {
    Sender sender;
    RsvpHop hop;
    Tunnelled way_back;
    TimePoint expiry;
    /// The previous hop has torn the LSP down, so only the backup holds it.
    bool alone = false;
  };

  std::optional<Backup> backup;
  bool in_use = false;
  /// The sender address of the backup Path, from the first that is sent until it is torn down.
  std::optional<Ipv4> sent_as;
  std::optional<Merge> merge;
  /// The highest INTEGRITY sequence number that has come by a bypass, from upstream and from downstream.
  std::array<std::uint64_t, 2> sequences{};
};

}  // namespace gmpls::rsvp
