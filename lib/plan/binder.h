// Binds very many LSPs into the label tables of a network that holds no labels yet.
//
// An Occupancy can give back any one LSP, so it keeps a copy of each and a reference for each hop. A Binder gives
// nothing back, and keeps one reference for each entry. It also remembers the ends of the routes that it has bound,
// since LSPs that end alike need the same labels there. Both give the same label values.
//
// It serves the common case only, and does not say why an LSP failed. Its callers then start again with Staging.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "lib/plan/problem.h"
#include "lib/plan/tables.h"

namespace gmpls {

/// Whether a Binder can serve the problem: no label is live, and no demand is multicast or protected.
bool suits_binder(const Problem& problem);

class Binder {
 public:
  /// Takes the budgets and the spare bandwidth from `live`, which must hold no label.
  explicit Binder(const Occupancy& live);

  /// Returns what the ingress sends. Returns nothing for an LSP that is a tree, is protected, breaks a rule or does not
  /// fit. The tables may then hold a part of it, so they are of no further use.
  std::optional<Output> bind(const Lsp& lsp);

  std::size_t labels() const { return references_.size(); }
  std::size_t max_node_labels() const;
  /// Sorted by node and key.
  std::vector<Tables::Entry> entries() const;

 private:
  using TailId = std::uint32_t;
  static constexpr TailId no_tail = 0;

  /// The hops of a route from one of them to the egress.
  struct Tail {
    Hop first;
    /// The top label on the first hop.
    Label label{};
    /// The shorter tail whose stack lies beneath that label.
    TailId beneath = no_tail;
    /// The tails that are one hop longer form a list.
    TailId first_longer = no_tail;
    TailId sibling = no_tail;
  };

  std::optional<LabelStack> bind_shared(std::span<const Hop> hops);
  std::optional<LabelStack> bind_own(std::span<const Hop> hops);
  /// `next` is empty at the egress. Returns the stack that the hop must carry.
  std::optional<LabelStack> bind_one(const Hop& hop, Outputs next, Sharing sharing);
  TailId add_tail(const Hop& hop, TailId rest);
  /// The head of the list that holds the tail, if it is known.
  TailId& list_of(const Hop& hop, TailId rest) {
    return rest == no_tail ? last_hops_[hop.link] : tails_[rest].first_longer;
  }
  LabelStack stack_of(TailId tail) const;

  const Network& network_;
  IdVector<LinkId, Rate> spare_;
  /// By node. A table cannot be moved, and must outlive the references to its entries.
  std::deque<LabelTable> tables_;
  std::vector<EntryRef> references_;
  std::vector<Tail> tails_{1};
  IdVector<LinkId, TailId> last_hops_;
};

}  // namespace gmpls
