// Checks tables by forwarding one packet along every LSP, as the switches would. It trusts nothing in them but that
// node ids are the network's.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "lib/plan/tables.h"

namespace gmpls {

/// Where one LSP's packet went.
struct Walk {
  struct Step {
    LinkId link{};
    /// On the packet while it crosses the link.
    LabelStack stack;
  };

  /// Depth first: a step comes after the one that feeds it. After a fault, as far as the packet got.
  std::vector<Step> steps;
  /// Names the place. Absent if the packet reached each egress once, within the stack limit.
  std::optional<std::string> fault;
};

Route walked_links(const Walk& walk);

using FindAction = std::function<const Action*(NodeId, const EntryKey&)>;

Walk forward(const Network& network, const Tables::Ingress& lsp, const FindAction& find_action);

/// What became of a protected LSP's packet on its standby, or with each link of its route cut in turn.
struct ProtectionCheck {
  /// A position in `Tables::lsps`.
  std::size_t lsp = 0;
  Walk standby;
  /// The deepest stack on the standby or under repair.
  std::size_t max_stack = 0;
  std::optional<std::string> fault;
};

struct Verification {
  /// One for each of `Tables::lsps`.
  std::vector<Walk> walks;
  /// Positions in `Tables::entries` that no packet met.
  std::vector<std::size_t> unused_entries;
  /// Faults of no one LSP: a key held twice, a budget or a capacity passed.
  std::vector<std::string> table_faults;
  /// One for each protected LSP, in order.
  std::vector<ProtectionCheck> protections;
  /// The entries that only standbys and packets under repair met.
  std::size_t protection_entries = 0;
};

Verification verify(const Network& network, const Tables& tables);

/// Everything that is wrong, one sentence each. Empty if the tables are sound.
std::vector<std::string> describe_faults(const Network& network, const Tables& tables,
                                         const Verification& verification);

/// The LSP that a walk without a fault shows.
Lsp walked_lsp(const Tables::Ingress& ingress, const Walk& walk);

}  // namespace gmpls
