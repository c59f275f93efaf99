#include "plugins/optimiser/path_search.h"

#include <algorithm>

namespace gmpls::optimiser {

PathSearch::PathSearch(const Terrain& terrain, const Layout& layout)
    : terrain_(terrain),
      layout_(layout),
      marks_(terrain.network.node_count()),
      positions_(terrain.network.node_count(), HopCounts::unreachable) {}

bool PathSearch::find(const Request& request, const Terms& terms, Hops& hops) {
  request_ = request;
  terms_ = terms;
  prepare();
  const Leg& leg = *request.leg;
  const bool unlabelled = terrain_.network.rules.php && !leg.branches;
  ++effort_;
  for (const Place space : terrain_.node_spaces[leg.to]) {
    Way way{.place = space, .depth = unlabelled ? 0U : 1U};
    if ((unlabelled || pay_for_entry(way, terms.bottom_price)) && is_promising(way)) {
      offer(way);
    }
  }
  if (!unlabelled && !leg.branches) {
    ways_.push_back({.place = terrain_.delivery(leg.to)});
    mark_nodes(static_cast<std::uint32_t>(ways_.size() - 1));
    take_shortcuts(Way(ways_.back()), static_cast<std::uint32_t>(ways_.size() - 1));
  }
  while (!queue_.empty() && queue_.front().first < best_cost_) {
    std::ranges::pop_heap(queue_, std::greater());
    const std::uint32_t position = queue_.back().second;
    queue_.pop_back();
    follow(position);
  }
  for (const NodeId node : leg.route) {
    positions_[node] = HopCounts::unreachable;
  }
  if (best_way_ != none) {
    trace(hops);
  }
  return best_way_ != none;
}

void PathSearch::prepare() {
  const Leg& leg = *request_.leg;
  ++search_;
  ways_.clear();
  queue_.clear();
  best_cost_ = std::numeric_limits<float>::max();
  best_way_ = none;
  met_full_link_ = met_hop_limit_ = false;
  unbounded_ = terms_.stack_limit >= std::min<std::size_t>(terrain_.network.node_count(), max_depth);
  hop_price_ = terms_.detour_price / static_cast<float>(leg.fewest_hops);
  least_price_ = std::min(terms_.bottom_price, std::ranges::min(terms_.tunnel_prices));
  for (std::uint32_t position = 0; position < leg.route.size(); ++position) {
    positions_[leg.route[position]] = position;
  }
  hops_from_start_ = leg.route.empty() ? leg.hops_from_start : &positions_;
}

void PathSearch::follow(std::uint32_t position) {
  const Way way = ways_[position];
  if (++seen(way.place, way.depth).followed > request_.ways) {
    return;
  }
  mark_nodes(position);
  if (way.depth < terms_.stack_limit) {
    take_shortcuts(way, position);
  }
  if (way.spent + terms_.label_weight <= request_.allowance) {
    for (const LinkId link : terrain_.space_links[way.place]) {
      if (admits(link) && terrain_.fibres[link].from != request_.leg->from) {
        add_entries(way, position, link);
      }
    }
  }
}

void PathSearch::mark_nodes(std::uint32_t position) {
  marks_[request_.leg->to] = ++effort_;
  for (; ways_[position].rest != none; position = ways_[position].rest) {
    const Way& way = ways_[position];
    if (way.shortcut == none) {
      marks_[terrain_.fibres[way.link].from] = effort_;
      continue;
    }
    for (const Hop& hop : layout_.entries().hops(way.shortcut)) {
      marks_[terrain_.fibres[hop.link].from] = effort_;
    }
  }
}

void PathSearch::take_shortcuts(const Way& rest, std::uint32_t position) {
  const NodeId ingress = request_.leg->from;
  for (const Entries::Shortcut& shortcut : layout_.entries().ending_at(rest.place)) {
    if (shortcut.height + rest.depth > terms_.stack_limit) {
      continue;
    }
    const Way way{.place = shortcut.start,
                  .depth = rest.depth + 1,
                  .hops = rest.hops + shortcut.length,
                  .rest = position,
                  .shortcut = shortcut.entry,
                  .cost = rest.cost + hop_price_ * static_cast<float>(shortcut.length) + noise(shortcut.entry),
                  .spent = rest.spent};
    if (is_promising(way) && std::ranges::all_of(layout_.entries().hops(shortcut.entry), [&](const Hop& hop) {
          return terrain_.fibres[hop.link].from != ingress && admits(hop.link);
        })) {
      offer(way);
    }
  }
}

void PathSearch::add_entries(const Way& rest, std::uint32_t position, LinkId link) {
  const NodeId node = terrain_.fibres[link].from;
  const std::uint32_t deepest = std::min<std::uint32_t>(rest.depth + 1, terms_.stack_limit);
  for (const Place space : terrain_.node_spaces[node]) {
    // An entry that pushes many labels serves few others, so it is tried only as the bottom one.
    constexpr std::uint32_t most_pushed = 3;
    for (std::uint32_t depth = deepest; depth >= (unbounded_ ? deepest : 1); --depth) {
      if (rest.depth + 1 - depth > most_pushed) {
        depth = 1;
      }
      Way way{space, depth, rest.hops + 1, position, none, link, rest.cost + hop_price_, rest.spent};
      const std::uint32_t pushed = rest.depth + 1 - depth;
      const float price = depth == 1 && pushed > 0 ? terms_.bottom_price : terms_.tunnel_prices[std::min(pushed, 2U)];
      if (pay_for_entry(way, price) && is_promising(way)) {
        offer(way);
      }
    }
  }
}

bool PathSearch::pay_for_entry(Way& way, float price) const {
  const float fine = layout_.entries().banks().fine(way.place);
  way.cost += price + fine + noise(~(way.place * 4 + way.depth));
  way.spent += terms_.label_weight + fine;
  return (fine == 0 || terms_.may_overfill) && way.spent <= request_.allowance;
}

bool PathSearch::is_promising(const Way& way) {
  const std::uint32_t to_go = (*hops_from_start_)[terrain_.space_nodes[way.place]];
  if (to_go == HopCounts::unreachable || way.cost + hop_price_ * static_cast<float>(to_go) >= best_cost_) {
    return false;
  }
  if (way.hops + to_go > request_.leg->hop_limit) {
    met_hop_limit_ = true;
    return false;
  }
  if (request_.ways > 1) {
    return seen(way.place, way.depth).followed < request_.ways;
  }
  // Whatever a deeper stack can go on to do, a shallower one can.
  constexpr std::uint32_t compared = 3;
  const std::uint32_t shallowest = unbounded_ ? way.depth : way.depth - std::min(way.depth, compared);
  for (std::uint32_t depth = shallowest; depth <= way.depth; ++depth) {
    if (seen(way.place, depth).cost <= way.cost) {
      return false;
    }
  }
  return true;
}

void PathSearch::offer(const Way& way) {
  const auto position = static_cast<std::uint32_t>(ways_.size());
  bool goes_on = false;
  for (const LinkId link : terrain_.space_links[way.place]) {
    if (terrain_.fibres[link].from != request_.leg->from) {
      goes_on = goes_on || admits(link);
    } else if (way.cost + hop_price_ < best_cost_ && admits(link)) {
      best_cost_ = way.cost + hop_price_;
      best_way_ = position;
      first_link_ = link;
    }
  }
  ways_.push_back(way);
  const bool needs_entry = way.depth == terms_.stack_limit;
  if (goes_on && (!needs_entry || way.spent + terms_.label_weight <= request_.allowance)) {
    seen(way.place, way.depth).cost = way.cost;
    queue_.emplace_back(estimate(way) + (needs_entry ? least_price_ : 0), position);
    std::ranges::push_heap(queue_, std::greater());
  }
}

bool PathSearch::admits(LinkId link) {
  const Terrain::Fibre& fibre = terrain_.fibres[link];
  if (marks_[fibre.from] == effort_ ||
      (hops_from_start_ == &positions_ && positions_[fibre.from] + 1 != positions_[fibre.to])) {
    return false;
  }
  const bool full = layout_.spare(link) < request_.bandwidth;
  met_full_link_ = met_full_link_ || full;
  return !full;
}

float PathSearch::estimate(const Way& way) const {
  return way.cost + hop_price_ * static_cast<float>((*hops_from_start_)[terrain_.space_nodes[way.place]]);
}

float PathSearch::noise(std::uint32_t key) const {
  std::uint32_t hash = (key ^ terms_.salt) * 0x9e3779b1U;
  hash = (hash ^ (hash >> 15U)) * 0x85ebca6bU;
  return terms_.noise * static_cast<float>(hash >> 16U) / (1U << 16U);
}

PathSearch::Seen& PathSearch::seen(Place place, std::uint32_t depth) {
  const std::size_t position = (unbounded_ ? 0 : std::size_t{depth} * terrain_.space_count()) + place;
  if (position >= seen_.size()) {
    seen_.resize(position + terrain_.space_count());
  }
  Seen& found = seen_[position];
  if (found.search != search_) {
    found = {search_, std::numeric_limits<float>::max()};
  }
  return found;
}

void PathSearch::trace(Hops& hops) const {
  hops.push_back({first_link_, static_cast<Depth>(ways_[best_way_].depth)});
  for (const Way* way = &ways_[best_way_]; way->rest != none; way = &ways_[way->rest]) {
    const std::uint32_t beneath = ways_[way->rest].depth;
    if (way->shortcut == none) {
      hops.push_back({way->link, static_cast<Depth>(beneath)});
      continue;
    }
    for (const Hop& hop : layout_.entries().hops(way->shortcut)) {
      hops.push_back({hop.link, static_cast<Depth>(hop.depth + beneath)});
    }
  }
}

}  // namespace gmpls::optimiser
