// An LSP as its ingress and the PCE both know it. Hops are named by address, which outlives any numbering of links.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "lib/base/ipv4.h"
#include "lib/base/shared.h"
#include "lib/labels/wavelength.h"
#include "lib/network/demand.h"
#include "lib/network/rate.h"
#include "lib/network/rules.h"

namespace gmpls {

enum class Install : std::uint8_t { signal, push };

struct RouteHop {
  /// Where the packet arrives.
  Interface interface;
  Depth depth = 1;
  bool loose = false;
  bool operator==(const RouteHop&) const = default;
};

/// RFC 3209 section 4.7.4: masks over the administrative groups of links.
struct Affinities {
  std::uint32_t exclude_any = 0;
  std::uint32_t include_any = 0;
  std::uint32_t include_all = 0;

  bool admit(std::uint32_t groups) const {
    return (groups & exclude_any) == 0 && (include_any == 0 || (groups & include_any) != 0) &&
           (groups & include_all) == include_all;
  }
  bool operator==(const Affinities&) const = default;
};

inline constexpr std::uint8_t lowest_priority = 7;

struct WavelengthOptions {
  static constexpr std::uint32_t max_retries = 100;

  /// Label preference plug-ins, by name.
  std::string scheme = "sv";
  std::string cost = "converters";
  TieBreak ties = TieBreak::first_fit;
  bool bidirectional = false;
  /// How often the ingress tries again when its wavelength is refused.
  std::uint32_t retries = 8;

  bool operator==(const WavelengthOptions&) const = default;
};

/// The name of the ingress entry at the far end of a bidirectional LSP.
inline std::string reverse_name(const std::string& sender, std::uint32_t tunnel_id, std::uint32_t lsp_id) {
  return "reverse of " + sender + " tunnel " + std::to_string(tunnel_id) + " LSP " + std::to_string(lsp_id);
}

inline bool is_reverse_name(const std::string& name) { return name.starts_with("reverse of "); }

/// The same for the traffic of a protected one, whichever path it takes.
inline std::string reverse_name(const std::string& sender, std::uint32_t tunnel_id) {
  return "reverse of " + sender + " tunnel " + std::to_string(tunnel_id);
}

/// An operator's `lsp switch`: which of an LSP's two paths is to have the traffic.
struct PathOrder {
  /// Rises with each order, so that the same one can be given again.
  std::uint32_t number = 0;
  bool standby = false;
  bool operator==(const PathOrder&) const = default;
};

/// An LSP's protection, and its own role in it. A standby and a bypass are LSPs with names of their own, so the code
/// that installs, stores and repairs LSPs handles them too.
struct Protection {
  enum class Role : std::uint8_t {
    working,
    /// Its name is that of its working LSP, followed by `standby_suffix`.
    standby,
    /// A bypass that the PCE made, and keeps for as long as an LSP needs it.
    bypass,
    /// A bypass that a user asked for.
    given_bypass,
  };

  bool is_bypass() const { return role >= Role::bypass; }
  /// Whether it is there only for the sake of other LSPs, and so is not listed.
  bool is_companion() const { return role == Role::standby || role == Role::bypass; }
  bool operator==(const Protection&) const = default;

  Protect kind = Protect::none;
  /// Under local protection, `node` asks for the next node to be protected too, where it can be.
  Disjoint disjoint = Disjoint::link;
  Role role = Role::working;
  PathOrder order;
  /// Of a bypass: the far end of the link that it leads round. It ends at that node, or at a neighbour of it.
  Interface bypassed;
};

inline constexpr std::string_view standby_suffix = " (standby)";
/// A probe for the LSP's name with this suffix takes the working path, even while the standby has the traffic.
inline constexpr std::string_view working_suffix = " (working)";

inline std::string standby_name(const std::string& name) { return name + std::string(standby_suffix); }
/// `name` must be a standby's.
inline std::string principal_name(const std::string& name) {
  return name.substr(0, name.size() - standby_suffix.size());
}

/// What the user may choose about an LSP's signalling, apart from where it runs.
struct LspOptions {
  /// Sends a generalized label request (RFC 3473). Any of the three that follow implies it.
  bool generalized = false;
  /// These three apply to the label on the first hop.
  Shared<LabelSet> label_set;
  std::optional<Label> suggested_label;
  std::vector<LabelCost> suggested_vector;
  /// Zero is the highest. An LSP may pre-empt those whose holding priority is lower than its setup priority.
  std::uint8_t setup_priority = lowest_priority;
  std::uint8_t holding_priority = lowest_priority;
  std::optional<Affinities> affinities;
  /// Keeps its labels and bandwidth, but takes no traffic (RFC 3473 section 7).
  bool admin_down = false;
  /// Its labels are wavelengths. It takes a channel of each fibre, and none of the capacity for packets.
  Shared<WavelengthOptions> wavelength;
  Protection protection;

  bool operator==(const LspOptions&) const = default;
};

/// Names one installation of an LSP, and is never used again.
using InstanceId = std::uint64_t;
/// Set in the ids that an ingress gives out when it has no PCE, so that they cannot clash with the PCE's.
inline constexpr InstanceId made_by_ingress = InstanceId{1} << 63U;

/// One instance of an LSP: all that its nodes need in order to install it.
struct LspSpec {
  /// It must fit a SESSION_ATTRIBUTE.
  static constexpr std::size_t max_name_size = 255;
  /// A packet's time to live.
  static constexpr std::size_t max_hops = 254;

  std::string name;
  std::string ingress;
  /// The names of the nodes where it ends: more than one for a multicast tree.
  std::vector<std::string> egresses;
  Ipv4 endpoint;
  Rate bandwidth;
  std::vector<RouteHop> route;
  Sharing sharing = Sharing::shared;
  Install install = Install::signal;
  /// The user chose the route, so nothing may move the LSP off it.
  bool pinned = false;
  InstanceId instance = 0;
  LspOptions options;
  /// The user chose the depths too.
  bool depths_given = false;
  /// Under path protection: how long a path must work before the traffic returns to it. Absent for never.
  std::optional<std::chrono::milliseconds> revert_after;

  bool operator==(const LspSpec&) const = default;
};

/// Whether the two need the same labels and bandwidth, so that one can be changed into the other in place.
bool holds_the_same(LspSpec one, const LspSpec& other);

/// Why the name, bandwidth or priorities are invalid. Nothing if they are valid.
std::optional<std::string> request_fault(const std::string& name, Rate bandwidth, const LspOptions& options);

/// Why something failed, and where. Only the PCE can turn every address into a name.
struct Fault {
  std::string cause;
  std::optional<Interface> place;
  bool operator==(const Fault&) const = default;
};

inline std::string to_string(const Fault& fault) {
  return fault.place ? "at " + to_string(*fault.place) + ": " + fault.cause : fault.cause;
}

enum class LspPhase : std::uint8_t { pending, up, down };

struct LspStatus {
  LspSpec spec;
  LspPhase phase = LspPhase::pending;
  std::optional<Fault> fault;
  bool operator==(const LspStatus&) const = default;
};

}  // namespace gmpls
