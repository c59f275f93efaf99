#include "lib/plan/tables.h"

#include <algorithm>
#include <tuple>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/plan/occupancy.h"

namespace gmpls {

Tables build_tables(const Network& network, std::span<const Lsp> lsps) {
  Occupancy occupancy(network);
  std::vector<Occupancy::Placement> placements;
  Tables tables;
  for (const Lsp& lsp : lsps) {
    auto placement = occupancy.place(lsp);
    if (!placement) {
      throw InputError(fmt::format("the LSP '{}' does not fit: {}", lsp.name, placement.error()));
    }
    tables.lsps.push_back({lsp.name, lsp.from, lsp.to, lsp.bandwidth, placement->out()});
    placements.push_back(std::move(*placement));
  }
  for (const NodeId node : network.node_ids()) {
    for (const auto& [key, entry] : occupancy.table(node).entries()) {
      tables.entries.push_back({node, key, entry.action});
    }
  }
  std::ranges::sort(tables.entries, {}, [](const Tables::Entry& entry) { return std::tie(entry.node, entry.key); });
  return tables;
}

}  // namespace gmpls
