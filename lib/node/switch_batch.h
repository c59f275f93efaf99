// What a daemon and its switch say to each other about the switch's tables.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <variant>
#include <vector>

#include "lib/base/boxed.h"
#include "lib/base/bytes.h"
#include "lib/labels/label.h"
#include "lib/network/rate.h"
#include "lib/node/lsp_spec.h"
#include "lib/node/port_id.h"

namespace gmpls {

struct AddEntry {
  EntryKey key;
  Action action;
  /// The switch only keeps this, for a daemon that restarts.
  Sharing sharing = Sharing::shared;
};

struct RemoveEntry {
  EntryKey key;
};

/// Makes an ingress entry one of two paths, between which the switch chooses by itself.
struct PathRole {
  /// The name to which traffic is sent.
  std::string traffic;
  bool standby = false;
  /// One end of each link that it crosses.
  std::vector<Interface> links;
  /// One of the two entries has these.
  std::optional<PathOrder> order;
  std::optional<std::chrono::milliseconds> revert_after;
  bool operator==(const PathRole&) const = default;
};

/// Makes an ingress entry the way round a port while that is dark.
struct BypassRole {
  PortId port{};
  /// The address of the node where it ends.
  Ipv4 merge_point;
  /// It ends beyond the neighbour, and so takes only packets whose top label is in `relabelled`.
  bool skips_node = false;
  /// What the neighbour would have put in place of each label.
  std::map<Label, LabelStack> relabelled;
  /// Every switch on it is ours, so an answer can go back the way that a message came.
  bool retraceable = false;
  bool operator==(const BypassRole&) const = default;
};

/// What an ingress does with an LSP's traffic. It costs no correlator. Setting it again replaces it in one step.
struct IngressEntry {
  std::string name;
  std::vector<std::string> egresses;
  Rate bandwidth;
  Outputs out;
  /// The wavelength on which a bidirectional LSP comes back. The switch only keeps this, for a daemon that restarts.
  std::optional<Label> returning;
  Boxed<PathRole> path;
  Boxed<BypassRole> bypass;
  /// It has local protection. The switch only keeps this, for whoever reads its tables.
  bool wants_repair = false;
  bool operator==(const IngressEntry&) const = default;
};

struct RemoveIngress {
  std::string name;
};

using SwitchChange = std::variant<AddEntry, RemoveEntry, IngressEntry, RemoveIngress>;

struct SwitchBatch {
  /// Rises with each batch, so a late confirmation cannot vouch for a later change.
  std::uint64_t generation = 0;
  /// The batch is the whole table: whatever it does not mention must go.
  bool replace = false;
  std::vector<SwitchChange> changes;
};

/// Whether a switch sees light on a link. It is unknown only just after the switch has started.
enum class LinkState : std::uint8_t { unknown, up, down };

struct SwitchRefusal {
  /// An entry, or an ingress by name.
  std::variant<EntryKey, std::string> subject;
  std::string reason;
};

/// Which path has the traffic of a protected LSP.
struct Selection {
  std::string traffic;
  bool on_standby = false;
};

/// An IP packet of RSVP that goes through a bypass (RFC 4090 section 6.4.3), or that answers one which did.
struct Tunnelled {
  /// For one that the switch is to send on a bypass.
  std::string bypass;
  /// The ports by which it came into each switch after the first, if they are known. An answer is sent with them.
  std::vector<PortId> way;
  /// Of one that has arrived.
  PortId in_link{};
  Bytes packet;
};

/// The batch is in force, but for what was refused.
struct SwitchConfirmation {
  std::uint64_t generation = 0;
  std::vector<SwitchRefusal> refusals;
};

}  // namespace gmpls
