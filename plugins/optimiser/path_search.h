// The cheapest way to add one leg to a layout: a shortest path from the egress backwards, over pairs of a label space
// and a stack depth. An entry that is there is a free shortcut, and a new one takes one hop at a price.
//
// Under a bound on distance the cheapest way to a place may be too long to finish, so a dearer one is followed too if
// it is shorter than each before it.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "plugins/optimiser/label_floor.h"
#include "plugins/optimiser/layout.h"

namespace gmpls::optimiser {

/// What a search may do, and what it takes each step to cost.
struct Terms {
  Depth stack_limit = max_depth;
  /// Whether a label may be added to a full bank, at its fine.
  bool may_overfill = false;
  /// Whether bandwidth may be added to a full link, at its fine.
  bool may_overload = false;
  /// A new label at this node costs more, so that the search tries something else.
  NodeId shunned{no_limit};
  float shunned_price = 1;
  /// The price of a new label with nothing beneath it, and those of a tunnel's label that pops, swaps or pushes.
  float bottom_price = 1;
  std::array<float, 3> tunnel_prices{1, 1, 1};
  /// The price of making a route twice as long as the shortest, in hops and in metric.
  float detour_price = 0;
  float metric_price = 0;
  /// The price of filling an empty link: see Loads::crowding.
  float crowding_price = 0;
  /// Up to this is added to each step, by a hash with `salt`, so that ties fall differently each time.
  float noise = 0;
  std::uint32_t salt = 0;
  /// What a new label takes from the allowance, besides its fine.
  float label_weight = 1;
  /// A link that would need a new bypass costs this for each label that its shortest bypass would take.
  float bypass_price = 1;
  /// Whether to try other first routes for twins, when the cheapest leaves no second.
  bool escapes_traps = true;
};

class PathSearch {
 public:
  struct Request {
    const Leg* leg = nullptr;
    Rate bandwidth;
    /// The most that new labels and their fines may add up to.
    float allowance = std::numeric_limits<float>::max();
    /// The cheapest way to a place may rule out the rest of a route, by passing a node that it needs. This many
    /// ways to each place are followed.
    std::uint32_t ways = 1;
    /// Fibres that the leg may not cross.
    std::span<const LinkId> barred;
    /// The leg may take only links that have or can have a bypass, and leaves room on the stack for that.
    bool needs_bypasses = false;
  };

  PathSearch(const Terrain& terrain, const Layout& layout);

  /// Appends the leg's hops, if there is a route within every limit that passes no node twice.
  bool find(const Request& request, const Terms& terms, Hops& hops);
  /// Whether the last search was turned away from a link for lack of bandwidth.
  bool met_full_link() const { return met_full_link_; }

 private:
  static constexpr std::uint32_t none = no_limit;
  /// Marks a queued way that has been followed, but for the steps that cost one more new label.
  static constexpr std::uint32_t put_off = 1U << 31U;

  /// The last part of a route: from a place to the egress.
  struct Way {
    Place place = 0;
    std::uint32_t depth = 0;
    std::uint32_t rest = none;
    /// The way leads to `rest` by this shortcut, or by a new entry onto `link`. With neither, it is at the egress.
    EntryId shortcut = none;
    LinkId link{none};
    float cost = 0;
    float spent = 0;
    Extent extent;
  };

  /// What a search knows of one place and depth.
  struct Seen {
    std::uint64_t search = 0;
    std::uint32_t followed = 0;
    /// The cost of the cheapest way that was queued.
    float cost = 0;
  };

  /// What it also knows under a bound on distance.
  struct SeenExtents {
    /// The size of the cheapest way that was queued.
    Extent cheapest;
    /// The least of each measure among the ways that were followed.
    Extent shortest;
  };

  void prepare();
  void follow(std::uint32_t position);
  void mark_nodes(std::uint32_t position);
  void resume(std::uint32_t position);
  /// Takes those after which from `fewest` to `most` new labels are still needed. Returns whether any needs more.
  bool take_shortcuts(const Way& rest, std::uint32_t position, float fewest, float most);
  void add_entries(std::uint32_t position);
  /// `unpaid` is the way before the price of its entry, and with the depth of the rest. `to_go` is the least that the
  /// distance from the ingress will cost.
  void add_entries_in(const Way& unpaid, float to_go);
  void enqueue(float cost, std::uint32_t item);
  /// Whether no shortcut leads to the way, so that only a new entry can.
  bool needs_entry(const Way& way) const;
  /// The fewest new labels that the way still needs before it reaches the ingress.
  float labels_to_go(Place place, std::uint32_t depth) const;
  bool is_within_bounds(const Extent& extent, NodeId node) const;
  bool pay_for_entry(Way& way, float price) const;
  bool is_promising(const Way& way);
  void offer(const Way& way);
  bool admits(LinkId link);
  /// Whether the way may take the link with a stack of that depth. It pays the fine for any overload.
  bool cross(Way& way, LinkId link, std::uint32_t depth);
  bool pay_for_bypass(Way& way, LinkId link, std::uint32_t depth) const;
  float distance_price(const Extent& step) const;
  bool is_spent(const Way& way);
  float distance_to_go(NodeId node) const;
  float estimate(const Way& way) const;
  float noise(std::uint32_t key) const;
  /// A position in `seen_`, which it makes ready for this search.
  std::size_t state_of(Place place, std::uint32_t depth);
  void make_room_for(std::size_t state);
  void trace(Hops& hops) const;

  const Terrain& terrain_;
  const Layout& layout_;
  LabelFloor floor_;
  Request request_;
  Terms terms_;
  /// No route can reach the stack limit, so depth need not be told apart.
  bool unbounded_ = false;
  /// Whether the leg has a bound on distance.
  bool limited_ = false;
  /// The stack limit for a packet on a bypass. That in `terms_` may be lower, to leave room.
  Depth repair_limit_ = 0;
  float hop_price_ = 0;
  float metric_price_ = 0;
  float least_price_ = 0;
  bool met_full_link_ = false;
  std::uint64_t mark_ = 0;
  std::uint64_t search_ = 0;

  std::vector<Way> ways_;
  /// A heap of estimates, each above a position in `ways_`.
  std::vector<std::uint64_t> queue_;
  /// By depth, and then by place.
  std::vector<Seen> seen_;
  std::vector<SeenExtents> seen_extents_;
  /// Equal to `mark_` for the nodes of the way that is being followed.
  IdVector<NodeId, std::uint64_t> marks_;
  /// Equal to `search_` for the fibres that the request bars.
  IdVector<LinkId, std::uint64_t> barred_;
  /// For a given route, each node's position in it.
  HopCounts::Counts positions_;
  const HopCounts::Counts* hops_from_start_ = nullptr;

  float best_cost_ = 0;
  std::uint32_t best_way_ = none;
  LinkId first_link_{};
};

}  // namespace gmpls::optimiser
