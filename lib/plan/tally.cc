#include "lib/plan/tally.h"

#include <algorithm>

namespace gmpls {

Tally::Tally(const Network& network, const Tables& tables) : fibres(network.link_count()), paths(tables.lsps.size()) {}

Tally::Tally(const Network& network, const Tables& tables, const Verification& verification) : Tally(network, tables) {
  for (std::size_t position = 0; position < tables.lsps.size(); ++position) {
    add_working(network, position, tables.lsps[position], verification.walks[position]);
  }
  for (const ProtectionCheck& check : verification.protections) {
    add_standby(tables.lsps[check.lsp], check.standby);
  }
}

void Tally::add_working(const Network& network, std::size_t position, const Tables::Ingress& lsp, const Walk& walk) {
  book(lsp.bandwidth, walk);
  Path& path = paths[position];
  walked_.clear();
  for (const Walk::Step& step : walk.steps) {
    const auto depth = static_cast<std::uint32_t>(step.stack.size());
    if (depth >= hops_by_depth.size()) {
      hops_by_depth.resize(depth + 1);
    }
    ++hops_by_depth[depth];
    ++path.hops;
    path.max_stack = std::max(path.max_stack, depth);
    path.depths += depth;
    walked_.push_back({step.link});
  }
  path.loops = has_loop(network, lsp.from, walked_);
}

void Tally::book(Rate bandwidth, const Walk& walk) {
  for (const Walk::Step& step : walk.steps) {
    Fibre& fibre = fibres[step.link];
    fibre.load += bandwidth;
    ++fibre.packets;
    if (step.stack.empty()) {
      continue;
    }
    ++fibre.labelled;
    const std::uint64_t pair = std::uint64_t{raw(step.link)} << 32U | raw(step.stack.front());
    // The index folds the halves of a hash together, and both of these are small numbers.
    const std::uint64_t hash = pair * 0x9e3779b97f4a7c15;
    if (met_.find(hash, [&](std::uint64_t known) { return known == pair; }) == nullptr) {
      met_.insert(hash, pair);
      ++fibre.labels;
    }
  }
}

}  // namespace gmpls
