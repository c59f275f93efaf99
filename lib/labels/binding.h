// The one step that turns a route and its depths into labels, taken at each node from the egress backwards.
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

/// Whether one look-up can do it: depth falls by at most one, and is one wherever packets leave or branch.
bool is_bindable(const HopRequest& request);

/// Lets the bottom `depth - 1` labels pass untouched and interns the rest as the action. Needs `is_bindable`.
tl::expected<Binding, TableRefusal> bind_hop(LabelTable& table, HopRequest request,
                                             const LabelPreference& preference = {});

/// Why the depths of a point-to-point route cannot be used under `rules`, if they cannot.
std::optional<std::string> depths_fault(std::span<const Depth> depths, const Rules& rules);

}  // namespace gmpls
