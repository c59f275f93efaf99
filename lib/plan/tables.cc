#include "lib/plan/tables.h"

#include <algorithm>
#include <tuple>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/plan/forwarding.h"
#include "lib/plan/staging.h"

namespace gmpls {
namespace {

auto entry_order(const Tables::Entry& entry) { return std::tie(entry.node, entry.key); }

/// Gives a backup to the LSP's ingress, and to each entry that its packets meet.
void add_backups(const Network& network, const Staging& staging, Tables::Ingress& lsp, Tables& tables) {
  const auto backup = [&](const Outputs& out) {
    return out.empty() ? Outputs()
                       : Outputs{backup_of(out.front(), staging.bypasses().at(out.front().link).out().front())};
  };
  lsp.backup = backup(lsp.out);
  forward(network, lsp, [&](NodeId node, const EntryKey& key) {
    const Tables::Entry wanted{node, key};
    Tables::Entry& entry = *std::ranges::lower_bound(tables.entries, entry_order(wanted), {}, entry_order);
    entry.backup = backup(entry.action.out);
    return &entry.action;
  });
}

Tables bind_tables(const Network& network, std::span<const Lsp> lsps, std::span<const Lsp> bypasses) {
  Occupancy occupancy(network);
  const Problem empty{occupancy};
  Staging staging(empty, bypasses);
  Tables tables;
  for (const Lsp& lsp : lsps) {
    const auto staged = staging.place(lsp);
    if (!staged) {
      throw InputError(fmt::format("the LSP '{}' does not fit: {}", lsp.name, staged.error()));
    }
    const auto& [working, standby] = **staged;
    tables.lsps.push_back({lsp.name, lsp.from, lsp.to, lsp.bandwidth, working.out(), lsp.protect, lsp.disjoint,
                           standby ? standby.out() : Outputs()});
  }
  for (const NodeId node : network.node_ids()) {
    for (const auto& [key, entry] : occupancy.table(node).entries()) {
      tables.entries.push_back({node, key, entry.action});
    }
  }
  std::ranges::sort(tables.entries, {}, entry_order);
  for (Tables::Ingress& lsp : tables.lsps) {
    if (lsp.protect == Protect::local) {
      add_backups(network, staging, lsp, tables);
    }
  }
  return tables;
}

}  // namespace

Tables build_tables(const Network& network, std::span<const Lsp> lsps) { return bind_tables(network, lsps, {}); }

Tables build_tables(const Network& network, const Plan& plan) { return bind_tables(network, plan.lsps, plan.bypasses); }

}  // namespace gmpls
