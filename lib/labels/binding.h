// How a route and its stack depths become label entries. The planner and the daemons both use this library, so a plan's
// label count is the live network's. docs/concepts.md has a worked example.
//
// Labels are bound from the egress backwards, with one call of `bind_hop` at each node. The node knows how many labels
// a packet will arrive with, and the whole stack that its next hop wants. It pops the top label and leaves those
// beneath untouched, so it must push whatever else the next hop wants. That push and the outgoing link are its Action
// (label.h). It asks its LabelTable (label_table.h) for an entry with that action, and tells the previous hop to send
// the entry's label on top of the untouched ones.
//
// The table makes a new entry only if it has no equal action to share. So LSPs merge, or share a tunnel, simply by
// asking a node for the same action. An entry never changes, and is freed when the last EntryRef to it goes.
//
// Wavelengths are labels too (wavelength.h). Nodes agree on them by the schemes of preference.h.
#pragma once

#include <optional>
#include <span>
#include <string>

#include <tl/expected.hpp>

#include "lib/labels/label_table.h"

namespace gmpls {

/// What a node must do with one LSP.
struct HopRequest {
  LinkId in_link{};
  /// The labels on a packet when it arrives. Zero only at an egress under php.
  Depth depth = 1;
  bool deliver = false;
  /// Each next hop, with the whole stack that it wants to receive.
  Outputs next;
  Sharing sharing = Sharing::shared;
};

struct Binding {
  /// Empty at depth zero.
  EntryRef entry;
  /// What the previous hop must send.
  LabelStack stack;
};

/// Whether a single look-up can do what is asked: the depth falls by at most one, and is one wherever packets are
/// delivered or copied to several links.
bool is_bindable(const HopRequest& request);

/// Finds or makes the entry for one hop. The bottom `depth - 1` labels pass untouched, and the entry pushes the rest of
/// what the next hop wants. The request must be `is_bindable`.
tl::expected<Binding, TableRefusal> bind_hop(LabelTable& table, HopRequest request,
                                             const LabelPreference& preference = {});

/// Why the depths of a point-to-point route cannot be used under `rules`, if they cannot.
std::optional<std::string> depths_fault(std::span<const Depth> depths, const Rules& rules);

}  // namespace gmpls
