#include "lib/report/statistics.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/plan/paths.h"

namespace gmpls {
namespace {

constexpr double mpls_label_bytes = 4;

double real(Rate rate) { return static_cast<double>(rate.bps); }

void count_at(std::vector<std::size_t>& counts, std::size_t depth) {
  counts.resize(std::max(counts.size(), depth + 1));
  ++counts[depth];
}

void count_hops(const Network& network, const Tables& tables, const Verification& verification, const Tally& tally,
                Statistics& result) {
  // Demands that state no bandwidth weigh the same.
  const bool weighted = std::ranges::any_of(tables.lsps, [](const auto& lsp) { return lsp.bandwidth > Rate{}; });
  double weights = 0;
  // A header must have room for what a packet carries after a failure too.
  std::vector<std::size_t> after_failure(tables.lsps.size());
  for (const ProtectionCheck& check : verification.protections) {
    after_failure[check.lsp] = check.max_stack;
  }
  for (std::size_t position = 0; position < tables.lsps.size(); ++position) {
    const Rate bandwidth = tables.lsps[position].bandwidth;
    const double weight = weighted ? real(bandwidth) : 1;
    const Tally::Path& path = tally.paths[position];
    result.mean_depth += weight * path.depths;
    weights += weight * path.hops;
    count_at(result.lsps_by_depth, std::max<std::size_t>(after_failure[position], path.max_stack));
    result.carried_bandwidth += bandwidth;
  }
  result.hops_by_depth = tally.hops_by_depth;
  result.mean_depth /= std::max(weights, 1.0);
  double mean_load = 0;
  for (const LinkId id : network.link_ids()) {
    const Tally::Fibre& fibre = tally.fibres[id];
    result.link_loads[id] = fibre.load;
    result.link_labels[id] = fibre.labels;
    result.node_labels[network.link(id).to].swapping += fibre.labelled;
    result.used_links += fibre.packets > 0 ? 1 : 0;
    mean_load += real(result.link_loads[id]) / static_cast<double>(network.link_count());
    if (const auto& capacity = network.link(id).capacity; capacity > Rate{}) {
      result.max_utilisation =
          std::max(result.max_utilisation.value_or(0), real(result.link_loads[id]) / real(*capacity));
    }
  }
  result.mean_link_load = {std::llround(mean_load)};
}

void group_by_edge_distance(const Network& network, const Tables& tables, std::span<const Blocked> blocked,
                            Statistics& result) {
  std::vector<NodeId> queue;
  const auto reach = [&](NodeId node, std::size_t distance) {
    if (!result.edge_distance[node]) {
      result.edge_distance[node] = distance;
      queue.push_back(node);
    }
  };
  const auto add_ends = [&](const auto& traffic) {
    reach(traffic.from, 0);
    for (const NodeId to : traffic.to) {
      reach(to, 0);
    }
  };
  std::ranges::for_each(tables.lsps, add_ends);
  std::ranges::for_each(blocked, add_ends, &Blocked::demand);
  for (std::size_t next = 0; next < queue.size();) {
    const NodeId node = queue[next++];
    const std::size_t distance = *result.edge_distance[node];
    result.by_edge_distance.resize(distance + 1);
    Statistics::Ring& ring = result.by_edge_distance.back();
    ++ring.nodes;
    ring.labels.used += result.node_labels[node].used;
    ring.labels.swapping += result.node_labels[node].swapping;
    for (const LinkId link : network.out_links(node)) {
      reach(network.link(link).to, distance + 1);
    }
  }
}

std::size_t deepest_stack(const Statistics& result) {
  return std::max<std::size_t>(result.lsps_by_depth.size(), 1) - 1;
}

void size_header(const Network& network, const HeaderModel& model, Statistics& result) {
  for (const NodeId id : network.node_ids()) {
    for (const LinkId out : network.out_links(id)) {
      const bool per_fibre = network.rules.label_space == LabelSpace::per_fibre;
      result.largest_space =
          std::max(result.largest_space, per_fibre ? result.link_labels[opposite(out)] : result.node_labels[id].used);
    }
  }
  if (result.largest_space > 0) {
    result.label_bits = std::max<std::size_t>(std::bit_width(result.largest_space - 1), 1);
  }
  result.header_bits = model.fixed_bits + deepest_stack(result) * (result.label_bits + model.guard_bits);
  double shares = 0;
  for (const PacketShare& packets : model.packet_mix) {
    result.mean_payload_bytes += packets.bytes * packets.share;
    shares += packets.share;
  }
  result.mean_payload_bytes /= shares;
  result.overhead = static_cast<double>(result.header_bits) / (8 * result.mean_payload_bytes);
  result.mpls_overhead = mpls_label_bytes * result.mean_depth / result.mean_payload_bytes;
}

/// Solves B(1 + Hr) = B'(1 + H'r), where B is the payload summed over links, H the deepest stack, and ' is stripping.
std::optional<double> break_even_ratio(const Network& network, const Tables& tables, const Tally& tally,
                                       std::size_t depth) {
  HopCounts hop_counts(network);
  double load = 0;
  double stripped_load = 0;
  std::size_t stripped_depth = 0;
  for (std::size_t position = 0; position < tables.lsps.size(); ++position) {
    const Tables::Ingress& lsp = tables.lsps[position];
    const std::size_t hops = tally.paths[position].hops;
    std::size_t fewest = 1;
    for (const NodeId to : lsp.to) {
      fewest = std::max<std::size_t>(fewest, hop_counts.to(to)[lsp.from]);
    }
    load += real(lsp.bandwidth) * static_cast<double>(hops);
    // A multicast tree is counted on its planned hops, not on a shortest route.
    stripped_load += real(lsp.bandwidth) * static_cast<double>(lsp.to.size() == 1 ? fewest : hops);
    stripped_depth = std::max(stripped_depth, fewest - 1 + network.rules.last_hop_depth());
  }
  const double saved = stripped_load * static_cast<double>(stripped_depth) - load * static_cast<double>(depth);
  return saved > 0 ? std::optional((load - stripped_load) / saved) : std::nullopt;
}

}  // namespace

std::vector<PacketShare> parse_packet_mix(std::string_view text) {
  constexpr double largest = 1e9;
  std::vector<PacketShare> mix;
  for (std::size_t start = 0; start <= text.size();) {
    const std::string_view item = trim(text.substr(start, text.find(',', start) - start));
    start = std::min(text.find(',', start), text.size()) + 1;
    const std::size_t colon = item.find(':');
    const bool alone = colon == std::string_view::npos && item == trim(text);
    std::string_view share = alone ? "1" : colon == std::string_view::npos ? "" : item.substr(colon + 1);
    share.remove_suffix(share.ends_with('%') ? 1 : 0);
    const PacketShare packets{to_number(item.substr(0, colon)).value_or(0), to_number(share).value_or(0)};
    if (packets.bytes < 1 || packets.bytes > largest || packets.share <= 0 || packets.share > largest) {
      throw InputError(fmt::format("'{}' is not BYTES:SHARE, both above 0, as in 40:50,1500:50", item));
    }
    mix.push_back(packets);
  }
  return mix;
}

Statistics gather_statistics(const Network& network, const Tables& tables, const Verification& verification,
                             std::span<const Blocked> blocked, const HeaderModel& model) {
  return gather_statistics(network, tables, verification, Tally(network, tables, verification), blocked, model);
}

Statistics gather_statistics(const Network& network, const Tables& tables, const Verification& verification,
                             const Tally& tally, std::span<const Blocked> blocked, const HeaderModel& model) {
  Statistics result;
  result.node_labels.resize(network.node_count());
  result.edge_distance.resize(network.node_count());
  result.link_labels.resize(network.link_count());
  result.link_loads.resize(network.link_count());
  for (const Tables::Entry& entry : tables.entries) {
    ++result.node_labels[entry.node].used;
  }
  for (const Blocked& item : blocked) {
    result.blocked_bandwidth += item.demand.bandwidth;
  }
  count_hops(network, tables, verification, tally, result);
  group_by_edge_distance(network, tables, blocked, result);
  size_header(network, model, result);
  result.break_even_ratio = break_even_ratio(network, tables, tally, deepest_stack(result));
  return result;
}

}  // namespace gmpls
