#include "lib/plan/tunnels.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace gmpls {
namespace {

using EntryId = std::pair<NodeId, EntryKey>;

struct Gathered {
  std::set<NodeId> entrances;
  std::map<LinkId, std::size_t> hops_to_end;
  std::set<EntryId> entries;
  std::set<std::size_t> lsps;
};

EntryId entry_met(const Network& network, const Walk::Step& step) {
  const bool per_fibre = network.rules.label_space == LabelSpace::per_fibre;
  return {network.link(step.link).to, {per_fibre ? std::optional(step.link) : std::nullopt, step.stack.front()}};
}

/// `steps` runs from where a label was pushed to the link after it was popped.
void gather(const Network& network, std::span<const Walk::Step> steps, std::size_t lsp, Gathered& tunnel) {
  tunnel.entrances.insert(network.link(steps.front().link).from);
  tunnel.lsps.insert(lsp);
  for (std::size_t hop = 0; hop < steps.size(); ++hop) {
    std::size_t& distance = tunnel.hops_to_end[steps[hop].link];
    distance = std::max(distance, steps.size() - hop);
    if (steps[hop].stack.size() == steps.back().stack.size() + 1) {
      tunnel.entries.insert(entry_met(network, steps[hop]));
    }
  }
}

Tunnel finish(const Network& network, const Gathered& gathered) {
  Tunnel tunnel{.entrances = {gathered.entrances.begin(), gathered.entrances.end()},
                .labels = gathered.entries.size(),
                .lsps = {gathered.lsps.begin(), gathered.lsps.end()}};
  for (const auto& [link, distance] : gathered.hops_to_end) {
    tunnel.links.push_back(link);
  }
  std::ranges::stable_sort(tunnel.links, std::greater(), [&](LinkId link) { return gathered.hops_to_end.at(link); });
  tunnel.end = network.link(tunnel.links.back()).to;
  return tunnel;
}

}  // namespace

std::vector<Tunnel> find_tunnels(const Network& network, const Verification& verification) {
  std::map<EntryId, Gathered> by_popping_entry;
  for (std::size_t lsp = 0; lsp < verification.walks.size(); ++lsp) {
    if (verification.walks[lsp].fault) {
      continue;
    }
    const std::span steps(verification.walks[lsp].steps);
    // For each label over the bottom one, the step at which it was pushed.
    std::vector<std::size_t> pushed_at;
    for (std::size_t step = 0; step < steps.size(); ++step) {
      const std::size_t over = std::max<std::size_t>(steps[step].stack.size(), 1) - 1;
      if (over < pushed_at.size()) {
        gather(network, steps.subspan(pushed_at.back(), step + 1 - pushed_at.back()), lsp,
               by_popping_entry[entry_met(network, steps[step - 1])]);
      }
      pushed_at.resize(over, step);
    }
  }
  std::vector<Tunnel> tunnels;
  tunnels.reserve(by_popping_entry.size());
  for (const auto& [entry, gathered] : by_popping_entry) {
    tunnels.push_back(finish(network, gathered));
  }
  std::ranges::stable_sort(tunnels, std::greater(), [](const Tunnel& tunnel) { return tunnel.lsps.size(); });
  return tunnels;
}

}  // namespace gmpls
