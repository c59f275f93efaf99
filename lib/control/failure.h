// Why a request was not met, or an LSP is not up. Code tests the Cause, never the wording, which `to_string` makes.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace gmpls::control {

/// The comment on each says what Failure::subject holds, and then what Failure::detail holds.
enum class Cause : std::uint8_t {
  /// The node, and why it takes no commands.
  node_away,
  /// The link.
  link_down,
  link_excluded,
  link_full,
  /// The node or the link.
  drained,
  /// The node.
  ends_there,
  still_connected,
  node_full,
  entry_lost,
  /// The node, and the LSPs that start or end at it.
  still_in_use,
  /// The user gave the LSP's route, so it may not be moved.
  pinned,
  /// A link of the route is no longer in the network.
  link_gone,
  /// The limit that the planner met, in `detail`.
  no_room,
  /// The place, if it is known, and what a node there said.
  refused,
  /// What was waited for, in `detail`.
  timed_out,
  /// What the store said, in `detail`.
  store_failed,
  /// The LSP of higher priority that took its place.
  pre_empted,
  /// It was taken down to return to its former route, since there was no room to make before break.
  giving_way,
  /// It was down when the PCE stopped.
  no_route_yet,
  deleted,
  being_deleted,
  busy,
  name_taken,
  stale_plan,
  /// It was moved, and moved back because the rest of the plan failed.
  taken_back,
  /// The link, node or risk group that a standby shares with its working path.
  shares_risk,
  /// A standby has not yet been updated after a change to its LSP.
  outdated,
  /// What is missing, and why.
  unprotected,
  /// What cannot be done, in `detail`.
  unsupported,
};

/// What happened to the request despite the failure, for the end of the message.
enum class Sequel : std::uint8_t { none, goes_on, changed_anyway, already_requested, carried_anyway };

struct Failure {
  Cause cause{};
  std::string subject;
  std::string detail;
  Sequel sequel = Sequel::none;

  Failure with(Sequel what) const { return {cause, subject, detail, what}; }
  bool operator==(const Failure&) const = default;
};

std::string to_string(const Failure& failure);
/// A name for programs, such as "link_down".
std::string_view to_string(Cause cause);

/// Gets the failure, or nothing on success. It must not call back into its caller.
using OnResult = std::function<void(const std::optional<Failure>&)>;

}  // namespace gmpls::control
