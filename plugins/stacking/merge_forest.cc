#include "plugins/stacking/merge_forest.h"

#include <algorithm>
#include <ranges>
#include <utility>

namespace gmpls {
namespace {

std::optional<Label> live_label(const Occupancy& live, LinkId link, const Action& action) {
  const Entry* entry = live.table(live.network().link(link).to).find(link, action);
  return entry == nullptr ? std::nullopt : std::optional(entry->key.label);
}

/// A way to finish a route on live entries alone.
struct LiveTail {
  LabelStack stack;
  /// From the last hop backwards.
  std::vector<Depth> depths;
};

/// The longest such way that starts with one label, for a piece that ends at an egress.
std::optional<LiveTail> longest_live_tail(const Occupancy& live, const Lsp& lsp, std::span<const std::size_t> piece) {
  const auto link = [&](std::size_t hop) { return lsp.hops[piece[hop]].link; };
  std::vector<LiveTail> tails;
  std::optional<LiveTail> longest;
  if (live.network().rules.php) {
    tails.push_back({{}, {0}});
  } else if (const auto label = live_label(live, link(piece.size() - 1), {.deliver = true})) {
    longest = tails.emplace_back(LiveTail{{*label}, {1}});
  }
  for (std::size_t hop = piece.size() - 1; hop-- > 0 && !tails.empty();) {
    std::vector<LiveTail> longer;
    for (const LiveTail& tail : tails) {
      for (std::size_t untouched = 0; untouched <= std::min<std::size_t>(1, tail.stack.size()); ++untouched) {
        const auto beneath = tail.stack.end() - static_cast<std::ptrdiff_t>(untouched);
        if (const auto label = live_label(live, link(hop), {.out = {{link(hop + 1), {tail.stack.begin(), beneath}}}})) {
          LiveTail& extended = longer.emplace_back(LiveTail{{*label}, tail.depths});
          extended.stack.insert(extended.stack.end(), beneath, tail.stack.end());
          extended.depths.push_back(static_cast<Depth>(untouched + 1));
          if (untouched == 0) {
            longest = extended;
          }
        }
      }
    }
    tails = std::move(longer);
  }
  return longest;
}

}  // namespace

MergeForest::MergeForest(const Problem& problem, std::span<Lsp> lsps)
    : live_(problem.live),
      per_fibre_(problem.network().rules.label_space == LabelSpace::per_fibre),
      turns_onto_(problem.network().link_count()) {
  const bool nothing_is_live = live_.labels() == 0;
  starts_.reserve(lsps.size());
  for (Lsp& lsp : lsps) {
    if (nothing_is_live && lsp.to.size() == 1 && !lsp.hops.empty()) {
      add_simple_lsp(lsp);
    } else {
      add_lsp(lsp);
    }
  }
  find_live_tunnels();
}

std::uint32_t MergeForest::space_of(LinkId link) const {
  return per_fibre_ ? raw(link) : raw(live_.network().link(link).to);
}

/// A point-to-point LSP that has no live entry to share is one piece, and needs none of the lists of `add_lsp`.
void MergeForest::add_simple_lsp(Lsp& lsp) {
  const Hop& last = lsp.hops.back();
  GroupId group = add_root({1}, last.depth == 0 ? Root::unlabelled : Root::needs_label, last.link);
  for (std::size_t hop = lsp.hops.size() - 1; hop-- > 0;) {
    group = add_group(lsp.hops[hop].link, lsp.hops[hop + 1].link, group);
  }
  starts_.push_back({&lsp, group});
}

void MergeForest::add_lsp(Lsp& lsp) {
  const Network& network = live_.network();
  const auto feeds = feeding_hops(network, lsp);
  // For a hop into a branch, each link that leaves the branch and the group on it.
  std::vector<std::map<LinkId, GroupId>> branches(lsp.hops.size());
  auto cut = pieces(network, lsp);
  for (std::vector<std::size_t>& hops : cut | std::views::reverse) {
    const std::size_t last = hops.back();
    Root kind = lsp.hops[last].depth == 0 ? Root::unlabelled : Root::needs_label;
    std::vector<std::uint32_t> identity{delivers(network, lsp, last) ? 1U : 0U};
    for (const auto& [link, group] : branches[last]) {
      identity.insert(identity.end(), {raw(link), group});
    }
    if (const auto tail = branches[last].empty() ? longest_live_tail(live_, lsp, hops) : std::nullopt) {
      for (std::size_t back = 0; back < tail->depths.size(); ++back) {
        lsp.hops[hops[hops.size() - 1 - back]].depth = tail->depths[back];
      }
      hops.resize(hops.size() + 1 - tail->depths.size());
      identity = {raw(tail->stack.front())};
      kind = Root::live;
    }
    GroupId group = add_root(std::move(identity), kind, lsp.hops[hops.back()].link);
    for (std::size_t hop = hops.size() - 1; hop-- > 0;) {
      group = add_group(lsp.hops[hops[hop]].link, lsp.hops[hops[hop + 1]].link, group);
    }
    if (const auto feed = feeds[hops.front()]) {
      branches[*feed][lsp.hops[hops.front()].link] = group;
    }
    starts_.push_back({&lsp, group, std::move(hops)});
  }
}

MergeForest::GroupId MergeForest::add_root(std::vector<std::uint32_t> identity, Root kind, LinkId link) {
  identity.push_back(space_of(link));
  const auto [known, added] = roots_.try_emplace(std::move(identity), groups_.size());
  if (added) {
    groups_.push_back({.root = kind, .link = link});
    first_slots_.push_back(group_tunnels_.size());
    group_tunnels_.push_back(SegmentTrie::empty);
  }
  return known->second;
}

std::optional<std::uint32_t> MergeForest::find_turn(std::uint32_t space, LinkId out) const {
  for (const auto& [from, turn] : turns_onto_[out]) {
    if (from == space) {
      return turn;
    }
  }
  return std::nullopt;
}

MergeForest::GroupId MergeForest::add_group(LinkId link, LinkId out, GroupId next) {
  const std::uint32_t turn = find_turn(space_of(link), out).value_or(turns_.size());
  if (turn == turns_.size()) {
    turns_onto_[out].emplace_back(space_of(link), turn);
    turns_.push_back({link, out});
  }
  if (const auto known = previous_by(turn, next)) {
    return *known;
  }
  const auto group = static_cast<GroupId>(groups_.size());
  const GroupId sibling = std::exchange(groups_[next].first_previous, group);
  groups_.push_back({groups_[next].height + 1, next, groups_[next].root, link, turn, no_group, sibling});
  first_slots_.push_back(group_tunnels_.size());
  group_tunnels_.push_back(SegmentTrie::empty);
  for (std::uint32_t hops = 1; hops <= groups_[group].height; ++hops) {
    group_tunnels_.push_back(tunnels_.add(turn, tunnel(next, hops - 1)));
  }
  return group;
}

void MergeForest::find_live_tunnels() {
  live_labels_.resize(tunnels_.size());
  for (TunnelId id = 1; id < tunnels_.size(); ++id) {
    const TunnelId tail = tunnels_.tail(id);
    const Turn& turn = turns_[tunnels_.symbol(id)];
    if (tail == SegmentTrie::empty) {
      live_labels_[id] = live_label(live_, turn.in, {.out = {{turn.out, {}}}});
    } else if (is_live(tail)) {
      live_labels_[id] = live_label(live_, turn.in, {.out = {{turn.out, {*live_labels_[tail]}}}});
    }
  }
}

std::vector<std::int64_t> MergeForest::possible_riders() const {
  std::vector<std::int64_t> riders(tunnels_.size());
  for (GroupId group = 0; group < groups_.size(); ++group) {
    for (std::uint32_t hops = 1; hops <= groups_[group].height; ++hops) {
      ++riders[tunnel(group, hops)];
    }
  }
  return riders;
}

std::size_t MergeForest::fewest_labels() const {
  // Live entries may serve any turn, in ways that the forest does not see.
  if (live_.labels() > 0) {
    return 0;
  }
  return turns_.size() + std::ranges::count_if(roots_, [&](const auto& root) { return needs_label(root.second); });
}

const std::vector<MergeForest::Piece>& MergeForest::all_pieces() const {
  for (const Start& start : std::span(starts_).subspan(pieces_.size())) {
    std::vector<GroupId>& groups = pieces_.emplace_back(Piece{start.lsp, {start.group}}).groups;
    while (groups_[groups.back()].height > 0) {
      groups.push_back(groups_[groups.back()].next);
    }
  }
  return pieces_;
}

RouteEnds MergeForest::routes() const {
  RouteEnds routes;
  Route route;
  for (const Start& start : starts_) {
    route.clear();
    // A per-platform label does not depend on the link that a packet came by.
    for (std::size_t hop = per_fibre_ ? 0 : 1; hop <= groups_[start.group].height; ++hop) {
      route.push_back(start.hop(hop).link);
    }
    routes.add(route);
  }
  return routes;
}

MergeForest::TunnelId MergeForest::tunnel_over(const Route& stretch) const {
  TunnelId id = SegmentTrie::empty;
  for (std::size_t hop = stretch.size(); hop-- > (per_fibre_ ? 1 : 0);) {
    const std::uint32_t space = space_of(per_fibre_ ? stretch[hop - 1] : opposite(stretch[hop]));
    id = *tunnels_.find(find_turn(space, stretch[hop]).value(), id);
  }
  return id;
}

void MergeForest::apply(const Choices& choices) const {
  for (const Start& start : starts_) {
    GroupId group = start.group;
    bool fresh = true;
    std::uint32_t tunnel_hops = 0;
    for (std::size_t hop = 0; hop <= groups_[start.group].height; ++hop) {
      const Group& here = groups_[group];
      const bool unlabelled = here.ends_unlabelled();
      if (fresh || (tunnel_hops == 0 && unlabelled && choices[group] == here.height)) {
        tunnel_hops = choices[group];
      }
      const int beneath = unlabelled && tunnel_hops == here.height ? 0 : 1;
      start.hop(hop).depth = static_cast<Depth>(beneath + (tunnel_hops > 0 ? 1 : 0));
      fresh = tunnel_hops == 0;
      tunnel_hops -= fresh ? 0 : 1;
      group = here.next;
    }
  }
}

}  // namespace gmpls
