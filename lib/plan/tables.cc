#include "lib/plan/tables.h"

#include <algorithm>
#include <tuple>

#include "lib/plan/trial.h"

namespace gmpls {

Tables build_tables(const Network& network, std::span<const Lsp> lsps) {
  Occupancy occupancy(network);
  const std::vector<Occupancy::Placement> placements = place_all(occupancy, lsps);
  Tables tables;
  for (const Occupancy::Placement& placement : placements) {
    const Lsp& lsp = placement.lsp();
    tables.lsps.push_back({lsp.name, lsp.from, lsp.to, lsp.bandwidth, placement.out()});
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
