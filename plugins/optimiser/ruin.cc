#include "plugins/optimiser/ruin.h"

#include <algorithm>

namespace gmpls::optimiser {

Ruin::Ruin(const Terrain& terrain, const Layout& layout, Random& random)
    : terrain_(terrain),
      layout_(layout),
      random_(random),
      starting_at_(terrain.network.node_count()),
      ending_at_(terrain.network.node_count()) {
  for (CommodityId commodity = 0; commodity < terrain.first_bypass; ++commodity) {
    const Demand& demand = terrain.problem.demands[terrain.commodities[commodity].demands.front()];
    starting_at_[demand.from].push_back(commodity);
    ending_at_[demand.to.front()].push_back(commodity);
  }
}

const std::vector<CommodityId>& Ruin::choose() {
  chosen_.clear();
  node_.reset();
  size_ = 1 + random_.below(12);
  const CommodityId seed = random_.below(terrain_.first_bypass);
  const Demand& demand = terrain_.problem.demands[terrain_.commodities[seed].demands.front()];
  const Hops& hops = layout_.draft()[seed].front().hops;
  if (!layout_.blocked().empty() && random_.chance(0.5)) {
    make_room_for(random_.pick(layout_.blocked()));
  } else if (layout_.loads().overloaded() > 0 && random_.chance(0.05)) {
    add_users_of_link(overloaded_link());
  } else if (layout_.labels() > 0 && random_.chance(0.85)) {
    add_users_of_entries();
  } else if (!hops.empty() && random_.chance(0.4)) {
    add_users_of_link(random_.pick(hops).link);
  } else {
    add_sample(random_.chance(0.5) ? starting_at_[demand.from] : ending_at_[demand.to.front()]);
  }
  if (chosen_.empty()) {
    chosen_.push_back(seed);
  }
  add_protection();
  order();
  return chosen_;
}

LinkId Ruin::overloaded_link() {
  const std::size_t links = terrain_.fibres.size();
  LinkId link{random_.below(links)};
  while (layout_.spare(link) >= Rate{}) {
    link = LinkId{static_cast<std::uint32_t>((raw(link) + 1) % links)};
  }
  return link;
}

EntryId Ruin::some_entry() {
  const Entries& entries = layout_.entries();
  EntryId entry = random_.pick(entries.added());
  if (entries.banks().excess() > 0 && random_.chance(0.5)) {
    constexpr int tries = 50;
    for (int left = tries; left > 0 && !entries.banks().is_overfull(entries.space(entry)); --left) {
      entry = random_.pick(entries.added());
    }
  }
  return entry;
}

void Ruin::add_users_of_entries() {
  const Entries& entries = layout_.entries();
  // An entry with few users is quicker to try and likelier to go, but each must have its turn.
  const auto most = static_cast<std::size_t>(40 / random_.fraction());
  EntryId entry = some_entry();
  for (int left = 8; !entries.add_users(entry, most, chosen_); entry = some_entry()) {
    chosen_.clear();
    if (--left == 0) {
      return;
    }
  }
  node_ = terrain_.space_nodes[entries.space(entry)];
  // Then some that might be merged with it: at the same node, or further along.
  while (random_.chance(0.35)) {
    const auto& hops = entries.hops(entry);
    const Place space = hops.empty() || random_.chance(0.5) ? random_.pick(terrain_.node_spaces[*node_])
                                                            : terrain_.fibres[random_.pick(hops).link].space;
    const std::size_t before = chosen_.size();
    if (entries.count_in(space) > 0 &&
        !entries.add_users(entries.in_space(space, random_.below(entries.count_in(space))), before + most, chosen_)) {
      chosen_.resize(before);
    }
  }
  if (random_.chance(0.1) && !entries.hops(entry).empty()) {
    add_users_of_link(random_.pick(entries.hops(entry)).link);
  }
}

void Ruin::add_sample(const std::vector<CommodityId>& commodities) {
  for (std::size_t count = 0; count < std::min(size_, commodities.size()); ++count) {
    chosen_.push_back(size_ < commodities.size() ? random_.pick(commodities) : commodities[count]);
  }
}

void Ruin::add_users_of_link(LinkId link) {
  const Draft& draft = layout_.draft();
  const std::size_t wanted = chosen_.size() + size_;
  constexpr std::size_t most_tries = 2000;
  for (std::size_t tries = std::min<std::size_t>(terrain_.first_bypass, most_tries);
       tries > 0 && chosen_.size() < wanted; --tries) {
    const CommodityId commodity = random_.below(terrain_.first_bypass);
    if (std::ranges::any_of(draft[commodity], [&](const Part& part) {
          return std::ranges::find(part.hops, link, &Hop::link) != part.hops.end();
        })) {
      chosen_.push_back(commodity);
    }
  }
}

void Ruin::make_room_for(CommodityId blocked) {
  chosen_.push_back(blocked);
  const Commodity& commodity = terrain_.commodities[blocked];
  // Walks back along a shortest route, and clears what is in the way.
  const Leg& leg = commodity.legs[random_.below(commodity.legs.size())];
  const Entries& entries = layout_.entries();
  size_ = 1 + size_ / 3;
  NodeId node = leg.to;
  for (std::uint32_t left = leg.fewest_hops; left-- > 0;) {
    boost::container::small_vector<LinkId, 4> nearer;
    for (const LinkId out : terrain_.network.out_links(node)) {
      const NodeId previous = terrain_.fibres[out].to;
      if (leg.route.empty() ? (*leg.hops_from_start)[previous] == left : leg.route[left] == previous) {
        nearer.push_back(opposite(out));
      }
    }
    const LinkId link = random_.pick(nearer);
    const Place space = terrain_.fibres[link].space;
    if (layout_.spare(link) < commodity.bandwidth) {
      add_users_of_link(link);
    }
    if (entries.banks().fine(space) > 0 && entries.count_in(space) > 0 && random_.chance(0.5)) {
      entries.add_users(entries.in_space(space, random_.below(entries.count_in(space))), chosen_.size() + 100, chosen_);
    }
    node = terrain_.fibres[link].from;
  }
  for (const LinkId link : commodity.known_pair.standby) {
    if (layout_.spare(link) < commodity.bandwidth) {
      add_users_of_link(link);
    }
  }
}

// A route that moves alone must keep clear of its twin, and a bypass that moves alone must stay. So now and then they
// take along what holds them.
void Ruin::add_protection() {
  if (!terrain_.has_twins && terrain_.repairs.empty()) {
    return;
  }
  const bool together = random_.chance(0.4);
  const auto is_blocked = [](const Part& part) { return part.hops.empty(); };
  std::vector<LinkId> bypassed;
  for (std::size_t position = 0, count = chosen_.size(); position < count; ++position) {
    const CommodityId commodity = chosen_[position];
    const Commodity& whole = terrain_.commodities[commodity];
    if (whole.twin && (together || std::ranges::any_of(layout_.draft()[commodity], is_blocked))) {
      chosen_.push_back(*whole.twin);
    } else if (whole.bypass_of && together) {
      bypassed.push_back(*whole.bypass_of);
    }
  }
  if (!bypassed.empty()) {
    add_protected_by(random_.pick(bypassed));
  }
}

void Ruin::add_protected_by(LinkId fibre) {
  const Entries& entries = layout_.entries();
  const NodeId node = terrain_.fibres[fibre].from;
  const std::size_t before = chosen_.size();
  const std::size_t most = before + static_cast<std::size_t>(40 / random_.fraction());
  for (const Place space : terrain_.node_spaces[node]) {
    for (std::size_t position = 0; position < entries.count_in(space); ++position) {
      const EntryId entry = entries.in_space(space, position);
      const std::vector<Hop>& hops = entries.hops(entry);
      if (!hops.empty() && hops.front().link == fibre && !entries.add_users(entry, most, chosen_)) {
        chosen_.resize(before);
        return;
      }
    }
  }
  const auto leaves_by_it = [&](const Part& part) { return !part.hops.empty() && part.hops.front().link == fibre; };
  for (const CommodityId commodity : starting_at_[node]) {
    if (std::ranges::any_of(layout_.draft()[commodity], leaves_by_it)) {
      chosen_.push_back(commodity);
    }
  }
}

void Ruin::order() {
  const CommodityId first = chosen_.front();
  std::ranges::sort(chosen_);
  chosen_.erase(std::ranges::unique(chosen_).begin(), chosen_.end());
  random_.shuffle(chosen_);
  const auto length = [&](CommodityId commodity) {
    const std::vector<Leg>& legs = terrain_.commodities[commodity].legs;
    return legs.empty() ? 0 : legs.front().fewest_hops;
  };
  if (random_.chance(0.25)) {
    std::ranges::stable_sort(chosen_, std::greater(), length);
  } else if (random_.chance(0.25)) {
    std::ranges::stable_sort(chosen_, std::less(), length);
  }
  if (layout_.draft()[first].back().hops.empty() && random_.chance(0.5)) {
    std::iter_swap(chosen_.begin(), std::ranges::find(chosen_, first));
  }
}

}  // namespace gmpls::optimiser
