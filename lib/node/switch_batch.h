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
  /// The switch does not use this. It stores it for a daemon that restarts.
  Sharing sharing = Sharing::shared;
};

struct RemoveEntry {
  EntryKey key;
};

/// Makes an ingress entry one of two paths, between which the switch chooses by itself.
struct PathRole {
  /// The name of the protected LSP, which both paths share.
  std::string traffic;
  bool standby = false;
  /// One end of each link that the path crosses, to match against alarms.
  std::vector<Interface> links;
  /// These two are set on only one of the pair's entries.
  std::optional<PathOrder> order;
  std::optional<std::chrono::milliseconds> revert_after;
  bool operator==(const PathRole&) const = default;
};

/// Makes an ingress entry the bypass that packets take while a port is down.
struct BypassRole {
  PortId port{};
  /// The address of the node where it ends.
  Ipv4 merge_point;
  /// It ends beyond the neighbour (node protection), and so takes only packets whose top label is in `relabelled`.
  bool skips_node = false;
  /// What the neighbour would have put in place of each label.
  std::map<Label, LabelStack> relabelled;
  /// Every node on the bypass runs gmpls-switch, so an answer can go back the way that a message came.
  bool retraceable = false;
  bool operator==(const BypassRole&) const = default;
};

/// How an LSP ping names an LSP (RFC 8029 section 3.2.3). One that was not signalled has only an endpoint.
struct PingTarget {
  Ipv4 endpoint;
  std::uint16_t tunnel_id = 0;
  std::uint16_t lsp_id = 0;
  std::uint32_t extended_tunnel_id = 0;
  Ipv4 sender;
  bool operator==(const PingTarget&) const = default;
};

/// What an ingress does with an LSP's traffic. It costs no correlator. Setting it again replaces it in one step.
struct IngressEntry {
  std::string name;
  std::vector<std::string> egresses;
  Rate bandwidth;
  Outputs out;
  /// The wavelength on which a bidirectional LSP comes back. The switch only stores it, for a daemon that restarts.
  std::optional<Label> returning;
  Boxed<PathRole> path;
  Boxed<BypassRole> bypass;
  /// The LSP has local protection. The switch only stores this, for the audit and others that read its tables.
  bool wants_repair = false;
  /// For a switch whose probes are LSP pings.
  Boxed<PingTarget> target;
  bool operator==(const IngressEntry&) const = default;
};

struct RemoveIngress {
  std::string name;
};

using SwitchChange = std::variant<AddEntry, RemoveEntry, IngressEntry, RemoveIngress>;

struct SwitchBatch {
  /// Rises with each batch, so that a late confirmation is not mistaken for that of a later batch.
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
  /// The bypass to send it on. Set only when the daemon hands it to the switch.
  std::string bypass;
  /// The ports by which it came into each switch after the first, if they are known. An answer is sent with them.
  std::vector<PortId> way;
  /// The link on which it arrived. Set only when the switch hands it to the daemon.
  PortId in_link{};
  Bytes packet;
};

/// The switch has applied the batch, except for the changes in `refusals`.
struct SwitchConfirmation {
  std::uint64_t generation = 0;
  std::vector<SwitchRefusal> refusals;
};

}  // namespace gmpls
