#include "lib/plan/summary.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "lib/plan/routing.h"
#include "lib/plan/tally.h"

namespace gmpls {
namespace {

void add_delays(RouteBounds& bounds, std::span<const Lsp> lsps, Summary& summary) {
  double sum = 0;
  double slowest = 0;
  double extra = 0;
  for (const Lsp& lsp : lsps) {
    double own = 0;
    for (const NodeId egress : lsp.to) {
      double delay = 0;
      for (const LinkId link : route_to(bounds.network(), lsp, egress)) {
        delay += bounds.extent(link).delay;
      }
      if (delay == Extent::endless) {
        return;
      }
      own = std::max(own, delay);
      extra = std::max(extra, delay - bounds.least_from(lsp.from, &Extent::delay)[egress]);
    }
    sum += own;
    slowest = std::max(slowest, own);
  }
  if (!lsps.empty()) {
    summary.mean_delay = sum / static_cast<double>(lsps.size());
    summary.max_delay = slowest;
    summary.max_extra_delay = extra;
  }
}

Summary count_tables(const Network& network, const Tables& tables, const Verification& verification,
                     const Tally& tally) {
  Summary summary{.labels = tables.entries.size(), .lsps = tables.lsps.size()};
  IdVector<NodeId, std::size_t> at_node(network.node_count());
  for (const Tables::Entry& entry : tables.entries) {
    summary.max_node_labels = std::max(summary.max_node_labels, ++at_node[entry.node]);
  }
  for (const Tally::Fibre& fibre : tally.fibres) {
    summary.max_link_load = std::max(summary.max_link_load, fibre.load);
    summary.swap_labels += fibre.labelled;
  }
  for (const ProtectionCheck& check : verification.protections) {
    summary.protected_lsps += check.fault ? 0 : 1;
    summary.max_stack = std::max(summary.max_stack, check.max_stack);
  }
  summary.protection_labels = verification.protection_entries;
  HopCounts hop_counts(network);
  double stretches = 0;
  std::size_t routes = 0;
  for (std::size_t position = 0; position < tables.lsps.size(); ++position) {
    const Tables::Ingress& lsp = tables.lsps[position];
    const Tally::Path& path = tally.paths[position];
    summary.max_stack = std::max<std::size_t>(summary.max_stack, path.max_stack);
    summary.looping_lsps += path.loops ? 1 : 0;
    if (!verification.walks[position].fault && lsp.to.size() == 1 && lsp.to.front() != lsp.from) {
      const double stretch = static_cast<double>(path.hops) / hop_counts.to(lsp.to.front())[lsp.from];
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

Summary with_distances(Summary summary, const Network& network, std::span<const Lsp> lsps,
                       std::span<const Demand> carried) {
  RouteBounds bounds(network);
  summary.shortest_swap_by_node = shortest_swap_by_node(network, carried);
  summary.shortest_swap_labels =
      std::reduce(summary.shortest_swap_by_node.begin(), summary.shortest_swap_by_node.end());
  summary.worst_detour = worst_detour(bounds, lsps);
  add_delays(bounds, lsps, summary);
  return summary;
}

}  // namespace

IdVector<NodeId, std::size_t> shortest_swap_by_node(const Network& network, std::span<const Demand> demands) {
  RouteBounds bounds(network);
  IdVector<NodeId, IdVector<NodeId, std::optional<LinkId>>> towards(network.node_count());
  IdVector<NodeId, std::size_t> labels(network.node_count());
  std::vector<NodeId> labelled;
  for (const Bundle& bundle : bundle_demands(demands)) {
    const Demand& demand = demands[bundle.front()];
    labelled.clear();
    for (const NodeId egress : demand.to) {
      if (towards[egress].empty()) {
        towards[egress] =
            cheapest_first_links(network, egress, [&](LinkId link) { return bounds.extent(link).metric; });
      }
      const std::size_t before = labelled.size();
      if (!demand.route.empty()) {
        labelled.assign(demand.route.begin() + 1, demand.route.end());
      }
      for (NodeId node = demand.from; demand.route.empty() && towards[egress][node];) {
        node = labelled.emplace_back(network.link(*towards[egress][node]).to);
      }
      if (network.rules.php && labelled.size() > before) {
        labelled.pop_back();
      }
    }
    // The branches of a tree share the labels of their common part.
    if (demand.to.size() > 1) {
      std::ranges::sort(labelled);
      labelled.erase(std::ranges::unique(labelled).begin(), labelled.end());
    }
    for (const NodeId node : labelled) {
      ++labels[node];
    }
  }
  return labels;
}

std::size_t shortest_swap_labels(const Network& network, std::span<const Demand> demands) {
  const auto labels = shortest_swap_by_node(network, demands);
  return std::reduce(labels.begin(), labels.end());
}

Summary summarise(const Network& network, const Tables& tables, const Verification& verification) {
  std::vector<Lsp> lsps;
  std::vector<Demand> carried;
  for (std::size_t position = 0; position < tables.lsps.size(); ++position) {
    if (const Tables::Ingress& lsp = tables.lsps[position]; !verification.walks[position].fault) {
      lsps.push_back(walked_lsp(lsp, verification.walks[position]));
      carried.push_back({lsp.name, lsp.from, lsp.to});
    }
  }
  return with_distances(count_tables(network, tables, verification, Tally(network, tables, verification)), network,
                        lsps, carried);
}

Summary summarise(const Network& network, const Tables& tables, const Verification& verification, const Plan& plan,
                  std::span<const Demand> demands) {
  return summarise(network, tables, verification, Tally(network, tables, verification), plan, demands);
}

Summary summarise(const Network& network, const Tables& tables, const Verification& verification, const Tally& tally,
                  const Plan& plan, std::span<const Demand> demands) {
  Summary counted = count_tables(network, tables, verification, tally);
  if (plan.blocked.empty()) {
    return with_distances(std::move(counted), network, plan.lsps, demands);
  }
  // The blocked demands are listed in the order in which they were asked for.
  std::vector<Demand> carried;
  auto blocked = plan.blocked.begin();
  for (const Demand& demand : demands) {
    if (blocked != plan.blocked.end() && blocked->demand == demand) {
      ++blocked;
    } else {
      carried.push_back(demand);
    }
  }
  return with_distances(std::move(counted), network, plan.lsps, carried);
}

}  // namespace gmpls
