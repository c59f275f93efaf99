#include "lib/plan/binder.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include "lib/labels/binding.h"

namespace gmpls {

bool suits_binder(const Problem& problem) {
  return problem.live.labels() == 0 && std::ranges::all_of(problem.demands, [](const Demand& demand) {
           return demand.to.size() == 1 && demand.protection() == Protect::none;
         });
}

Binder::Binder(const Occupancy& live) : network_(live.network()), last_hops_(network_.link_count(), no_tail) {
  for (const NodeId node : network_.node_ids()) {
    tables_.emplace_back(live.table(node).limits());
  }
  for (const LinkId link : network_.link_ids()) {
    spare_.push_back(live.spare(link));
  }
}

std::optional<Output> Binder::bind(const Lsp& lsp) {
  if (lsp.to.size() != 1 || lsp.protect != Protect::none || lsp_fault(network_, lsp)) {
    return std::nullopt;
  }
  for (const Hop& hop : lsp.hops) {
    if (spare_[hop.link] < lsp.bandwidth) {
      return std::nullopt;
    }
    spare_[hop.link] -= lsp.bandwidth;
  }
  auto stack = lsp.sharing == Sharing::shared ? bind_shared(lsp.hops) : bind_own(lsp.hops);
  if (!stack) {
    return std::nullopt;
  }
  return Output{lsp.hops.front().link, std::move(*stack)};
}

std::optional<LabelStack> Binder::bind_shared(std::span<const Hop> hops) {
  TailId rest = no_tail;
  for (const Hop& hop : hops | std::views::reverse) {
    TailId tail = list_of(hop, rest);
    while (tail != no_tail && tails_[tail].first != hop) {
      tail = tails_[tail].sibling;
    }
    rest = tail == no_tail ? add_tail(hop, rest) : tail;
    if (rest == no_tail) {
      return std::nullopt;
    }
  }
  return stack_of(rest);
}

std::optional<LabelStack> Binder::bind_own(std::span<const Hop> hops) {
  Outputs next;
  for (const Hop& hop : hops | std::views::reverse) {
    auto stack = bind_one(hop, std::exchange(next, {}), Sharing::own);
    if (!stack) {
      return std::nullopt;
    }
    next.push_back({hop.link, std::move(*stack)});
  }
  return std::move(next.front().push);
}

std::optional<LabelStack> Binder::bind_one(const Hop& hop, Outputs next, Sharing sharing) {
  const bool at_egress = next.empty();
  auto binding =
      bind_hop(tables_[raw(network_.link(hop.link).to)], {hop.link, hop.depth, at_egress, std::move(next), sharing});
  if (!binding) {
    return std::nullopt;
  }
  if (binding->entry && binding->entry->references == 1) {
    references_.push_back(std::move(binding->entry));
  }
  return std::move(binding->stack);
}

Binder::TailId Binder::add_tail(const Hop& hop, TailId rest) {
  Outputs next;
  if (rest != no_tail) {
    next.push_back({tails_[rest].first.link, stack_of(rest)});
  }
  const auto stack = bind_one(hop, std::move(next), Sharing::shared);
  if (!stack) {
    return no_tail;
  }
  // The depth falls by at most one on a hop, so every lower part of a stack is the whole stack of some later hop.
  TailId beneath = rest;
  while (beneath != no_tail && tails_[beneath].first.depth >= hop.depth) {
    beneath = tails_[beneath].beneath;
  }
  const auto tail = static_cast<TailId>(tails_.size());
  const TailId sibling = std::exchange(list_of(hop, rest), tail);
  tails_.push_back({hop, stack->empty() ? Label{} : stack->front(), beneath, no_tail, sibling});
  return tail;
}

LabelStack Binder::stack_of(TailId tail) const {
  LabelStack stack;
  for (; tail != no_tail && tails_[tail].first.depth > 0; tail = tails_[tail].beneath) {
    stack.push_back(tails_[tail].label);
  }
  return stack;
}

std::size_t Binder::max_node_labels() const {
  std::size_t most = 0;
  for (const LabelTable& table : tables_) {
    most = std::max(most, table.size());
  }
  return most;
}

std::vector<Tables::Entry> Binder::entries() const {
  std::vector<Tables::Entry> all;
  all.reserve(labels());
  std::vector<std::pair<EntryKey, const Action*>> sorted;
  for (const NodeId node : network_.node_ids()) {
    sorted.clear();
    for (const auto& [key, entry] : tables_[raw(node)].entries()) {
      sorted.emplace_back(key, &entry.action);
    }
    std::ranges::sort(sorted);
    for (const auto& [key, action] : sorted) {
      all.push_back({node, key, *action});
    }
  }
  return all;
}

}  // namespace gmpls
