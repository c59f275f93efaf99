#pragma once

#include <span>
#include <string>
#include <vector>

#include "lib/plan/plan.h"

namespace gmpls {

/// A whole network's forwarding state, as bound from a plan or as read back from the switches.
struct Tables {
  struct Entry {
    NodeId node{};
    EntryKey key;
    Action action;
    /// Takes the place of the action's outputs while their link is down.
    Outputs backup;
  };

  struct Ingress {
    std::string name;
    NodeId from{};
    std::vector<NodeId> to;
    Rate bandwidth;
    Outputs out;
    Protect protect = Protect::none;
    Disjoint disjoint = Disjoint::link;
    /// What it sends on the standby path.
    Outputs standby;
    /// As in an entry.
    Outputs backup;
  };

  std::vector<Entry> entries;
  std::vector<Ingress> lsps;
};

/// Binds the LSPs into empty tables. Entries are sorted by node and key. Throws InputError if an LSP does not fit.
Tables build_tables(const Network& network, std::span<const Lsp> lsps);
/// The same with the plan's bypasses, which become the backups of what locally protected LSPs use.
Tables build_tables(const Network& network, const Plan& plan);

}  // namespace gmpls
