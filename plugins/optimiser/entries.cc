#include "plugins/optimiser/entries.h"

#include <algorithm>
#include <ranges>

namespace gmpls::optimiser {
namespace {

bool passes_a_node_twice(const Terrain& terrain, std::span<const Hop> hops) {
  for (std::size_t hop = 0; hop < hops.size(); ++hop) {
    const auto comes_back = [&](const Hop& later) {
      return terrain.fibres[later.link].to == terrain.fibres[hops[hop].link].from;
    };
    if (std::ranges::any_of(hops.subspan(hop), comes_back)) {
      return true;
    }
  }
  return false;
}

}  // namespace

Entries::Entries(const Terrain& terrain)
    : terrain_(terrain), banks_(terrain), in_space_(terrain.space_count()), ending_at_(terrain.nowhere() + 1) {
  Imported imported;
  for (const NodeId node : terrain.network.node_ids()) {
    for (const EntryKey& key : terrain.problem.live.table(node).shared_keys()) {
      import(key.in_link ? raw(*key.in_link) : raw(node), key.label, imported);
    }
  }
}

std::optional<EntryId> Entries::import(Place space, Label label, Imported& imported) {
  const LabelTable& table = terrain_.problem.live.table(terrain_.space_nodes[space]);
  const Entry& entry = table.entries().at({table.limits().space_of(terrain_.space_links[space].front()), label});
  const auto [known, added] = imported.try_emplace(&entry);
  const Action& action = entry.action;
  if (!added || entry.sharing == Sharing::own || action.out.size() != (action.deliver ? 0U : 1U)) {
    return known->second;
  }
  if (action.deliver) {
    return known->second = intern(space, delivers, {}, true);
  }
  Stack push;
  Place next = terrain_.fibres[action.out.front().link].space;
  for (const Label pushed : action.out.front().push) {
    const auto inner = import(next, pushed, imported);
    if (!inner) {
      return std::nullopt;
    }
    push.insert(push.begin(), *inner);
    next = items_[*inner].end;
  }
  return known->second = intern(space, action.out.front().link, {push.data(), push.size()}, true);
}

void Entries::bind(std::span<const Hop> hops, bool branches, CommodityId user, Stack& held) {
  const std::size_t bottom = held.size();
  if (hops.back().depth > 0) {
    held.push_back(intern(terrain_.fibres[hops.back().link].space, branches ? copies : delivers, {}));
  }
  for (std::size_t hop = hops.size() - 1; hop-- > 0;) {
    const std::size_t untouched = bottom + hops[hop].depth - 1;
    const EntryId entry = intern(terrain_.fibres[hops[hop].link].space, hops[hop + 1].link,
                                 {held.data() + untouched, held.size() - untouched});
    held.resize(untouched);
    held.push_back(entry);
  }
  for (std::size_t position = bottom; position < held.size(); ++position) {
    items_[held[position]].holders.push_back(user | commodity_flag);
  }
}

void Entries::release(const Stack& held, CommodityId user) {
  for (const EntryId entry : held) {
    let_go(entry, user | commodity_flag);
  }
}

EntryId Entries::intern(Place space, LinkId out, std::span<const EntryId> push, bool live) {
  constexpr std::uint32_t odd_multiplier = 0x9e3779b1;
  std::uint32_t hash = raw(out);
  for (const EntryId entry : push) {
    hash = hash * odd_multiplier + entry + 1;
  }
  for (const Resident& known : in_space_[space]) {
    if (known.hash == hash && out != copies && items_[known.entry].out == out &&
        std::ranges::equal(items_[known.entry].push, push)) {
      return known.entry;
    }
  }
  const EntryId entry = create(space, out, push, live);
  const Item& item = items_[entry];
  in_space_[space].push_back({hash, entry, item.end, ending_at_[item.end][item.end_position].height});
  return entry;
}

EntryId Entries::create(Place space, LinkId out, std::span<const EntryId> push, bool live) {
  if (free_.empty()) {
    free_.push_back(static_cast<EntryId>(items_.size()));
    items_.emplace_back();
  }
  const EntryId entry = free_.back();
  free_.pop_back();
  Item& item = items_[entry];
  item.space = space;
  item.out = out;
  item.live = live;
  item.push.assign(push.begin(), push.end());
  item.hops.clear();
  if (out == delivers || out == copies) {
    item.end = out == delivers ? terrain_.delivery(terrain_.space_nodes[space]) : terrain_.nowhere();
  } else {
    item.end = push.empty() ? terrain_.fibres[out].space : items_[push.front()].end;
    item.hops.push_back({out, static_cast<Depth>(push.size())});
  }
  for (std::size_t beneath = push.size(); beneath-- > 0;) {
    Item& inner = items_[push[beneath]];
    inner.holders.push_back(entry);
    for (const Hop& hop : inner.hops) {
      item.hops.push_back({hop.link, static_cast<Depth>(hop.depth + beneath)});
    }
  }
  Shortcut shortcut{entry, space};
  for (const Hop& hop : item.hops) {
    shortcut.height = std::max<std::uint32_t>(shortcut.height, hop.depth);
    shortcut.extent += terrain_.fibres[hop.link].extent;
  }
  if (live && passes_a_node_twice(terrain_, item.hops)) {
    shortcut.height = max_depth + 1;
  }
  item.end_position = static_cast<std::uint32_t>(ending_at_[item.end].size());
  ending_at_[item.end].push_back(shortcut);
  if (!live) {
    item.added_position = static_cast<std::uint32_t>(added_.size());
    added_.push_back(entry);
    banks_.add(space);
  }
  return entry;
}

void Entries::let_go(EntryId entry, Holder holder) {
  const auto swap_out = [](auto& list, const auto& position) {
    *position = list.back();
    list.pop_back();
  };
  Item& item = items_[entry];
  swap_out(item.holders, std::ranges::find(item.holders | std::views::reverse, holder));
  if (item.live || !item.holders.empty()) {
    return;
  }
  items_[ending_at_[item.end].back().entry].end_position = item.end_position;
  swap_out(ending_at_[item.end], ending_at_[item.end].begin() + item.end_position);
  items_[added_.back()].added_position = item.added_position;
  swap_out(added_, added_.begin() + item.added_position);
  swap_out(in_space_[item.space], std::ranges::find(in_space_[item.space], entry, &Resident::entry));
  banks_.remove(item.space);
  free_.push_back(entry);
  for (const EntryId inner : item.push) {
    let_go(inner, entry);
  }
}

bool Entries::add_users(EntryId entry, std::size_t most, std::vector<CommodityId>& users) const {
  for (const Holder holder : items_[entry].holders) {
    if ((holder & commodity_flag) != 0) {
      users.push_back(holder & ~commodity_flag);
    } else {
      add_users(holder, most, users);
    }
    if (users.size() > most) {
      return false;
    }
  }
  return true;
}

}  // namespace gmpls::optimiser
