#include "lib/plan/summary.h"

#include <algorithm>

#include "lib/plan/paths.h"

namespace gmpls {

Summary summarise(const Network& network, const Tables& tables, const Verification& verification) {
  Summary summary{.labels = tables.entries.size(), .lsps = tables.lsps.size()};
  IdVector<NodeId, std::size_t> at_node(network.node_count());
  for (const Tables::Entry& entry : tables.entries) {
    summary.max_node_labels = std::max(summary.max_node_labels, ++at_node[entry.node]);
  }
  IdVector<LinkId, Rate> loads(network.link_count());
  HopCounts hop_counts(network);
  double stretches = 0;
  std::size_t routes = 0;
  for (std::size_t position = 0; position < tables.lsps.size(); ++position) {
    const Tables::Ingress& lsp = tables.lsps[position];
    const Walk& walk = verification.walks[position];
    for (const Walk::Step& step : walk.steps) {
      summary.max_link_load = std::max(summary.max_link_load, loads[step.link] += lsp.bandwidth);
      summary.max_stack = std::max(summary.max_stack, step.stack.size());
      summary.swap_labels += step.stack.empty() ? 0 : 1;
    }
    summary.looping_lsps += has_loop(network, walked_lsp(lsp, walk)) ? 1 : 0;
    if (!walk.fault && lsp.to.size() == 1 && lsp.to.front() != lsp.from) {
      const double stretch = static_cast<double>(walk.steps.size()) / hop_counts.to(lsp.to.front())[lsp.from];
      summary.max_stretch = std::max(summary.max_stretch, stretch);
      stretches += stretch;
      ++routes;
    }
  }
  if (routes > 0) {
    summary.mean_stretch = stretches / static_cast<double>(routes);
  }
  return summary;
}

}  // namespace gmpls
