#include "plugins/optimiser/path_search.h"

#include <algorithm>
#include <bit>

namespace gmpls::optimiser {
namespace {

constexpr float any_labels = std::numeric_limits<float>::max();

}  // namespace

PathSearch::PathSearch(const Terrain& terrain, const Layout& layout)
    : terrain_(terrain),
      layout_(layout),
      floor_(terrain, layout.entries()),
      marks_(terrain.network.node_count()),
      barred_(terrain.network.link_count()),
      positions_(terrain.network.node_count(), HopCounts::unreachable) {}

bool PathSearch::find(const Request& request, const Terms& terms, Hops& hops) {
  request_ = request;
  terms_ = terms;
  prepare();
  const Leg& leg = *request.leg;
  const bool unlabelled = leg.ends_bare;
  ++mark_;
  for (const Place space : terrain_.node_spaces[leg.to]) {
    Way way{.place = space, .depth = unlabelled ? 0U : 1U};
    if ((unlabelled || pay_for_entry(way, terms.bottom_price)) && is_promising(way)) {
      offer(way);
    }
  }
  if (!unlabelled && !leg.branches) {
    ways_.push_back({.place = terrain_.delivery(leg.to)});
    mark_nodes(static_cast<std::uint32_t>(ways_.size() - 1));
    take_shortcuts(Way(ways_.back()), static_cast<std::uint32_t>(ways_.size() - 1), 0, any_labels);
  }
  while (!queue_.empty() && std::bit_cast<float>(static_cast<std::uint32_t>(queue_.front() >> 32U)) < best_cost_) {
    std::ranges::pop_heap(queue_, std::greater());
    const auto item = static_cast<std::uint32_t>(queue_.back());
    queue_.pop_back();
    if ((item & put_off) != 0) {
      resume(item & ~put_off);
    } else {
      follow(item);
    }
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
  met_full_link_ = false;
  const std::size_t deepest_possible = terrain_.network.node_count() * (request_.needs_bypasses ? 2 : 1);
  unbounded_ = terms_.stack_limit >= std::min<std::size_t>(deepest_possible, max_depth);
  repair_limit_ = terms_.stack_limit;
  if (request_.needs_bypasses) {
    terms_.stack_limit -= terrain_.least_bypass_height;
  }
  for (const LinkId link : request_.barred) {
    barred_[link] = search_;
  }
  hop_price_ = terms_.detour_price / static_cast<float>(leg.fewest_hops);
  metric_price_ = leg.least_metric() > 0 ? terms_.metric_price / static_cast<float>(leg.least_metric()) : 0;
  least_price_ = std::min(terms_.bottom_price, std::ranges::min(terms_.tunnel_prices));
  for (std::uint32_t position = 0; position < leg.route.size(); ++position) {
    positions_[leg.route[position]] = position;
  }
  hops_from_start_ = leg.route.empty() ? leg.hops_from_start : &positions_;
  limited_ = leg.limit != Extent::unlimited();
  // With deep stacks, tunnels that exist lead nearly everywhere, so the bound would cost much and say little.
  constexpr Depth deepest_measured = 3;
  constexpr float farthest = 4;
  const float unaffordable = std::clamp(request_.allowance / terms_.label_weight + 1, 1.0F, farthest);
  floor_.measure(leg, terms_.stack_limit,
                 terms_.stack_limit > deepest_measured ? 0 : static_cast<std::uint8_t>(unaffordable));
}

void PathSearch::follow(std::uint32_t position) {
  const Way way = ways_[position];
  if (is_spent(way)) {
    return;
  }
  const std::size_t state = state_of(way.place, way.depth);
  ++seen_[state].followed;
  if (limited_) {
    Extent& shortest = seen_extents_[state].shortest;
    for (const Measure measure : all_measures) {
      shortest.*measure = std::min(shortest.*measure, way.extent.*measure);
    }
  }
  mark_nodes(position);
  if (needs_entry(way)) {
    add_entries(position);
    return;
  }
  const float labels = labels_to_go(way.place, way.depth);
  const bool has_dearer = take_shortcuts(way, position, 0, labels);
  if (labels > 0) {
    add_entries(position);
  }
  // Most legs take no more new labels than they must, so steps that need one more wait until the rest have failed.
  if ((has_dearer || labels == 0) && way.spent + (labels + 1) * terms_.label_weight <= request_.allowance) {
    enqueue(estimate(way) + least_price_, position | put_off);
  }
}

void PathSearch::resume(std::uint32_t position) {
  const Way way = ways_[position];
  const float labels = labels_to_go(way.place, way.depth);
  mark_nodes(position);
  take_shortcuts(way, position, labels + 1, any_labels);
  if (labels == 0) {
    add_entries(position);
  }
}

void PathSearch::enqueue(float cost, std::uint32_t item) {
  if (cost < best_cost_) {
    // Floats that are not negative are in the order of their bits.
    queue_.push_back(std::uint64_t{std::bit_cast<std::uint32_t>(cost)} << 32U | item);
    std::ranges::push_heap(queue_, std::greater());
  }
}

inline void PathSearch::mark_nodes(std::uint32_t position) {
  marks_[request_.leg->to] = ++mark_;
  for (; ways_[position].rest != none; position = ways_[position].rest) {
    const Way& way = ways_[position];
    if (way.shortcut == none) {
      marks_[terrain_.fibres[way.link].from] = mark_;
      continue;
    }
    for (const Hop& hop : layout_.entries().hops(way.shortcut)) {
      marks_[terrain_.fibres[hop.link].from] = mark_;
    }
  }
}

bool PathSearch::take_shortcuts(const Way& rest, std::uint32_t position, float fewest, float most) {
  bool has_dearer = false;
  const NodeId ingress = request_.leg->from;
  for (const Entries::Shortcut& shortcut : layout_.entries().ending_at(rest.place)) {
    if (shortcut.height + rest.depth > terms_.stack_limit) {
      continue;
    }
    const float labels = labels_to_go(shortcut.start, rest.depth + 1);
    has_dearer = has_dearer || labels > most;
    if (labels < fewest || labels > most || rest.spent + labels * terms_.label_weight > request_.allowance ||
        rest.cost + labels * least_price_ >= best_cost_) {
      continue;
    }
    Way way{.place = shortcut.start,
            .depth = rest.depth + 1,
            .rest = position,
            .shortcut = shortcut.entry,
            .cost = rest.cost + distance_price(shortcut.extent) + noise(shortcut.entry),
            .spent = rest.spent,
            .extent = rest.extent + shortcut.extent};
    const float unloaded = way.cost;
    const auto crosses = [&](const Hop& hop) {
      return terrain_.fibres[hop.link].from != ingress && cross(way, hop.link, hop.depth + rest.depth);
    };
    if (is_promising(way) && std::ranges::all_of(layout_.entries().hops(shortcut.entry), crosses) &&
        (way.cost == unloaded || is_promising(way))) {
      offer(way);
    }
  }
  return has_dearer;
}

void PathSearch::add_entries(std::uint32_t position) {
  for (const LinkId link : terrain_.space_links[ways_[position].place]) {
    const NodeId node = terrain_.fibres[link].from;
    Way rest = ways_[position];
    if (node == request_.leg->from || !cross(rest, link, rest.depth)) {
      continue;
    }
    const Extent& step = terrain_.fibres[link].extent;
    rest.extent += step;
    if (!is_within_bounds(rest.extent, node)) {
      continue;
    }
    rest.cost += distance_price(step) + (node == terms_.shunned ? terms_.shunned_price : 0.0F);
    const float to_go = distance_to_go(node);
    for (const Place space : terrain_.node_spaces[node]) {
      if (const auto& links = terrain_.space_links[space]; links.size() > 1 || admits(links.front())) {
        add_entries_in({space, rest.depth, position, none, link, rest.cost, rest.spent, rest.extent}, to_go);
      }
    }
  }
}

inline void PathSearch::add_entries_in(const Way& unpaid, float to_go) {
  // An entry that pushes many labels serves few others, so it is tried only as the bottom one.
  constexpr std::uint32_t most_pushed = 3;
  const std::uint32_t deepest = std::min<std::uint32_t>(unpaid.depth + 1, terms_.stack_limit);
  for (std::uint32_t depth = deepest; depth >= (unbounded_ ? deepest : 1); --depth) {
    const std::uint32_t pushed = unpaid.depth + 1 - depth;
    depth = pushed > most_pushed ? 1 : depth;
    const float price = depth == 1 && pushed > 0 ? terms_.bottom_price : terms_.tunnel_prices[std::min(pushed, 2U)];
    const float labels = labels_to_go(unpaid.place, depth);
    if (unpaid.spent + (labels + 1) * terms_.label_weight > request_.allowance ||
        unpaid.cost + price + to_go + labels * least_price_ >= best_cost_) {
      continue;
    }
    Way way = unpaid;
    way.depth = depth;
    if (pay_for_entry(way, price) && is_promising(way)) {
      offer(way);
    }
  }
}

inline bool PathSearch::pay_for_entry(Way& way, float price) const {
  const float fine = layout_.entries().banks().fine(way.place);
  way.cost += price + fine + noise(~(way.place * 4 + way.depth));
  way.spent += terms_.label_weight + fine;
  return (fine == 0 || terms_.may_overfill) && way.spent <= request_.allowance;
}

inline bool PathSearch::is_within_bounds(const Extent& extent, NodeId node) const {
  return (*hops_from_start_)[node] != HopCounts::unreachable &&
         (!limited_ || (extent + (*request_.leg->least_from_start)[node]).within(request_.leg->limit));
}

[[gnu::always_inline]] inline bool PathSearch::is_promising(const Way& way) {
  if (!is_within_bounds(way.extent, terrain_.space_nodes[way.place]) || estimate(way) >= best_cost_) {
    return false;
  }
  if (request_.ways > 1) {
    return !is_spent(way);
  }
  // Whatever a deeper stack can go on to do, a shallower one can.
  constexpr std::uint32_t compared = 3;
  const std::uint32_t shallowest = unbounded_ ? way.depth : way.depth - std::min(way.depth, compared);
  for (std::uint32_t depth = shallowest; depth <= way.depth; ++depth) {
    if (const std::size_t state = state_of(way.place, depth);
        seen_[state].cost <= way.cost &&
        (!limited_ || seen_extents_[state].cheapest.as_short_as(way.extent, request_.leg->limit))) {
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
      continue;
    }
    const Extent& step = terrain_.fibres[link].extent;
    Way whole = way;
    whole.cost += distance_price(step);
    if ((way.extent + step).within(request_.leg->limit) && cross(whole, link, way.depth) && whole.cost < best_cost_) {
      best_cost_ = whole.cost;
      best_way_ = position;
      first_link_ = link;
    }
  }
  ways_.push_back(way);
  const float labels = std::max(labels_to_go(way.place, way.depth), needs_entry(way) ? 1.0F : 0.0F);
  if (!goes_on || way.spent + labels * terms_.label_weight > request_.allowance) {
    return;
  }
  if (const std::size_t state = state_of(way.place, way.depth); way.cost < seen_[state].cost) {
    seen_[state].cost = way.cost;
    if (limited_) {
      seen_extents_[state].cheapest = way.extent;
    }
  }
  enqueue(way.cost + distance_to_go(terrain_.space_nodes[way.place]) + labels * least_price_, position);
}

inline bool PathSearch::admits(LinkId link) {
  const Terrain::Fibre& fibre = terrain_.fibres[link];
  if (marks_[fibre.from] == mark_ || barred_[link] == search_ ||
      (hops_from_start_ == &positions_ && positions_[fibre.from] + 1 != positions_[fibre.to])) {
    return false;
  }
  const bool full =
      terrain_.spare[link] < request_.bandwidth || (!terms_.may_overload && layout_.spare(link) < request_.bandwidth);
  met_full_link_ = met_full_link_ || full;
  return !full;
}

inline bool PathSearch::cross(Way& way, LinkId link, std::uint32_t depth) {
  if (!admits(link) || (request_.needs_bypasses && !pay_for_bypass(way, link, depth))) {
    return false;
  }
  if (terms_.crowding_price > 0) {
    way.cost += terms_.crowding_price * static_cast<float>(layout_.loads().crowding(link, request_.bandwidth));
  }
  if (layout_.spare(link) >= request_.bandwidth) {
    return true;
  }
  const auto fine = static_cast<float>(layout_.loads().fine(link, request_.bandwidth));
  way.cost += fine;
  way.spent += fine;
  return way.spent <= request_.allowance;
}

bool PathSearch::pay_for_bypass(Way& way, LinkId link, std::uint32_t depth) const {
  if (const auto height = layout_.repairs().bypass_height(link)) {
    return depth + *height <= repair_limit_;
  }
  const Terrain::Repair& repair = terrain_.repairs[link];
  if (repair.bypass_hops == 0) {
    return false;
  }
  way.cost += terms_.bypass_price * static_cast<float>(repair.bypass_hops - 1);
  return depth + repair.least_height() <= repair_limit_;
}

inline float PathSearch::labels_to_go(Place place, std::uint32_t depth) const {
  return static_cast<float>(floor_.labels_to(place, depth));
}

inline bool PathSearch::needs_entry(const Way& way) const {
  return way.depth == terms_.stack_limit || layout_.entries().ending_at(way.place).empty();
}

inline float PathSearch::distance_price(const Extent& step) const {
  // However vast a metric is, it must not outweigh a label.
  constexpr float most_detours = 8;
  return hop_price_ * static_cast<float>(step.hops) +
         std::min(metric_price_ * static_cast<float>(step.metric), most_detours * terms_.metric_price);
}

inline bool PathSearch::is_spent(const Way& way) {
  const std::size_t state = state_of(way.place, way.depth);
  return seen_[state].followed >= request_.ways &&
         (!limited_ || seen_extents_[state].shortest.as_short_as(way.extent, request_.leg->limit));
}

inline float PathSearch::distance_to_go(NodeId node) const {
  return distance_price(
      {static_cast<double>((*hops_from_start_)[node]), (*request_.leg->least_from_start)[node].metric});
}

inline float PathSearch::estimate(const Way& way) const {
  return way.cost + distance_to_go(terrain_.space_nodes[way.place]) + labels_to_go(way.place, way.depth) * least_price_;
}

inline float PathSearch::noise(std::uint32_t key) const {
  std::uint32_t hash = (key ^ terms_.salt) * 0x9e3779b1U;
  hash = (hash ^ (hash >> 15U)) * 0x85ebca6bU;
  return terms_.noise * static_cast<float>(hash >> 16U) / (1U << 16U);
}

inline std::size_t PathSearch::state_of(Place place, std::uint32_t depth) {
  const std::size_t state = (unbounded_ ? 0 : std::size_t{depth} * terrain_.space_count()) + place;
  if (state >= seen_.size()) [[unlikely]] {
    make_room_for(state);
  }
  if (seen_[state].search != search_) {
    seen_[state] = {search_, 0, std::numeric_limits<float>::max()};
    if (limited_) {
      seen_extents_[state] = {{}, Extent::unlimited()};
    }
  }
  return state;
}

[[gnu::noinline]] void PathSearch::make_room_for(std::size_t state) {
  seen_.resize(state + terrain_.space_count());
  seen_extents_.resize(seen_.size());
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
