// Fixed routes as a reducer with a stack of two sees them.
//
// A group is the LSPs that run together from one label space to their end: a MERLIN group, which needs one label of
// its own unless it passes in a tunnel. Each group flows into the next, so they form a forest. A tunnel label stands
// for a string of turns, each from a label space onto a link, and groups with different ends can share it. Both
// label spaces, php, the pieces of multicast trees and live entries all come down to this one picture.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "lib/plan/paths.h"
#include "lib/plan/problem.h"
#include "plugins/stacking/candidates.h"
#include "plugins/stacking/segment_trie.h"

namespace gmpls {

class MergeForest {
 public:
  using GroupId = std::uint32_t;
  using TunnelId = SegmentTrie::Id;

  static constexpr GroupId no_group = UINT32_MAX;

  enum class Root : std::uint8_t {
    needs_label,
    /// A live entry serves it.
    live,
    /// The last hop under php.
    unlabelled
  };

  struct Group {
    /// The hops to the root of its tree.
    std::uint32_t height = 0;
    /// Meaningless at a root.
    GroupId next = 0;
    /// The kind of the root of its tree.
    Root root = Root::needs_label;
    /// The link of one of its LSPs, which names its label space.
    LinkId link{};
    /// The turn by which it flows into the next.
    std::uint32_t turn = 0;
    /// The groups that flow into this one form a list, which `no_group` ends.
    GroupId first_previous = no_group;
    GroupId sibling = no_group;

    /// Under php, a tunnel to the egress has no label beneath it, so it also serves as the group's own label.
    bool ends_unlabelled() const { return root == Root::unlabelled; }
  };

  /// A point-to-point LSP, or a piece of a tree.
  struct Piece {
    Lsp* lsp = nullptr;
    /// The group on each of its hops, up to the root.
    std::vector<GroupId> groups;
  };

  /// For each group, the hops in a tunnel for packets that come to it from a label of their own or from an ingress.
  using Choices = std::vector<std::uint32_t>;

  /// `lsps` must outlive it. Where live entries can finish an LSP, it sets those depths at once.
  MergeForest(const Problem& problem, std::span<Lsp> lsps);

  /// A group comes after the one that it flows into.
  const std::vector<Group>& groups() const { return groups_; }
  /// The group that flows into `group` by the turn, if there is one.
  std::optional<GroupId> previous_by(std::uint32_t turn, GroupId group) const {
    GroupId previous = groups_[group].first_previous;
    while (previous != no_group && groups_[previous].turn != turn) {
      previous = groups_[previous].sibling;
    }
    return previous == no_group ? std::nullopt : std::optional(previous);
  }
  template <typename Visit>
  void for_each_previous(GroupId group, Visit visit) const {
    for (GroupId previous = groups_[group].first_previous; previous != no_group; previous = groups_[previous].sibling) {
      visit(previous);
    }
  }
  /// The list is made on the first call. Only the solvers need it, and it is large.
  const std::vector<Piece>& all_pieces() const;
  /// The symbols of `tunnels` are the turns.
  std::size_t turn_count() const { return turns_.size(); }
  const SegmentTrie& tunnels() const { return tunnels_; }
  bool needs_label(GroupId group) const {
    return groups_[group].height > 0 || groups_[group].root == Root::needs_label;
  }

  /// The label that carries a group for `hops` hops, from 1 to its height.
  TunnelId tunnel(GroupId group, std::uint32_t hops) const { return group_tunnels_[slot(group, hops)]; }
  /// Numbers each pair of a group and a count of hops, zero included, below `slot_count`.
  std::size_t slot(GroupId group, std::uint32_t hops) const { return first_slots_[group] + hops; }
  std::size_t slot_count() const { return group_tunnels_.size(); }

  /// For each tunnel label, how many groups it could carry.
  std::vector<std::int64_t> possible_riders() const;
  bool is_live(TunnelId tunnel) const { return live_labels_[tunnel].has_value(); }
  /// A link that names the label space of the tunnel's label.
  LinkId link_of(TunnelId tunnel) const { return turns_[tunnels_.symbol(tunnel)].in; }

  /// Numbers the label space of a packet that arrives by the link.
  std::uint32_t space_of(LinkId link) const;

  /// No stack of any depth needs fewer new labels: one for each turn and each root.
  std::size_t fewest_labels() const;

  /// The links of each piece of an LSP that decide which labels it can share.
  RouteEnds routes() const;
  /// The first label of a tunnel over a stretch of one of `routes`. It is `empty` if the stretch is too short.
  TunnelId tunnel_over(const Route& stretch) const;

  /// Sets the depths of the LSPs.
  void apply(const Choices& choices) const;

 private:
  struct Turn {
    LinkId in{};
    LinkId out{};
  };

  /// Where a piece enters the forest. It has one hop more than the height of that group.
  struct Start {
    Lsp* lsp = nullptr;
    GroupId group = 0;
    /// The positions of its hops in the LSP. Empty if they are the LSP's first, in order.
    std::vector<std::size_t> positions;

    Hop& hop(std::size_t number) const { return lsp->hops[positions.empty() ? number : positions[number]]; }
  };

  void add_lsp(Lsp& lsp);
  void add_simple_lsp(Lsp& lsp);
  std::optional<std::uint32_t> find_turn(std::uint32_t space, LinkId out) const;
  GroupId add_root(std::vector<std::uint32_t> identity, Root kind, LinkId link);
  GroupId add_group(LinkId link, LinkId out, GroupId next);
  void find_live_tunnels();

  const Occupancy& live_;
  bool per_fibre_;
  std::vector<Group> groups_;
  std::vector<Start> starts_;
  mutable std::vector<Piece> pieces_;
  std::map<std::vector<std::uint32_t>, GroupId> roots_;
  std::vector<Turn> turns_;
  /// For each link, the label spaces from which packets turn onto it, and the number of each such turn.
  IdVector<LinkId, std::vector<std::pair<std::uint32_t, std::uint32_t>>> turns_onto_;
  SegmentTrie tunnels_;
  std::vector<std::size_t> first_slots_;
  std::vector<TunnelId> group_tunnels_;
  std::vector<std::optional<Label>> live_labels_;
};

}  // namespace gmpls
