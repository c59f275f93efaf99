#include "lib/aols/selector.h"

#include <algorithm>

namespace gmpls::aols {

void Selector::set(const std::string& entry, const PathRole& role) {
  Pair& pair = pairs_[role.traffic];
  std::vector<Candidate>& side = pair.sides.at(role.standby ? 1 : 0);
  const auto known = std::ranges::find(side, entry, &Candidate::entry);
  (known != side.end() ? *known : side.emplace_back()) = {entry, role.links};
  if (role.order) {
    pair.settled = std::exchange(pair.order, *role.order) == *role.order && pair.settled;
    pair.hold = role.revert_after;
  }
  decide(role.traffic, pair);
}

void Selector::remove(const std::string& entry, const PathRole& role) {
  Pair& pair = *pairs_.find(role.traffic);
  std::erase_if(pair.sides.at(role.standby ? 1 : 0), [&](const Candidate& it) { return it.entry == entry; });
  if (!pair.sides[0].empty() || !pair.sides[1].empty()) {
    decide(role.traffic, pair);
    return;
  }
  if (pair.on_standby) {
    changes_.push_back({role.traffic, false});
  }
  pairs_.erase(role.traffic);
}

bool Selector::is_whole(const Pair& pair, bool standby) const {
  const std::vector<Candidate>& side = pair.sides.at(standby ? 1 : 0);
  return !side.empty() && std::ranges::none_of(side.back().links, [&](Interface end) { return alarms_.is_dark(end); });
}

bool Selector::should_be_on_standby(const Pair& pair) const {
  const bool preferred = pair.order.standby;
  const bool standby = pair.on_standby;
  if (is_whole(pair, preferred) && (standby == preferred || !pair.settled || !is_whole(pair, standby))) {
    return preferred;
  }
  if (is_whole(pair, !preferred)) {
    return !preferred;
  }
  return pair.sides.at(standby ? 1 : 0).empty() ? !standby : standby;
}

void Selector::decide(const std::string& traffic, Pair& pair) {
  const bool preferred = pair.order.standby;
  const bool preferred_is_whole = is_whole(pair, preferred);
  const bool standby = should_be_on_standby(pair);
  pair.settled = pair.settled || (preferred_is_whole && standby == preferred);
  if (!preferred_is_whole || standby == preferred || !pair.hold) {
    pair.revert_at.reset();
  } else if (!pair.revert_at) {
    pair.revert_at = never;
    starting_.push_back(traffic);
  }
  if (std::exchange(pair.on_standby, standby) != standby) {
    changes_.push_back({traffic, standby});
  }
}

void Selector::entry_changed(const IngressEntry* before, const IngressEntry* after) {
  const bool keeps_role = before != nullptr && after != nullptr && before->path && after->path &&
                          before->path->traffic == after->path->traffic &&
                          before->path->standby == after->path->standby;
  if (before != nullptr && before->path && !keeps_role) {
    remove(before->name, *before->path);
  }
  if (after != nullptr && after->path) {
    set(after->name, *after->path);
  }
}

void Selector::resume_on_standby(const std::string& traffic) {
  if (Pair* pair = pairs_.find(traffic)) {
    pair->on_standby = true;
    pair->settled = true;
    decide(traffic, *pair);
  }
}

void Selector::alarms_changed() {
  undecided_ = pairs_.size();
  decide_slice();
}

void Selector::decide_slice() {
  constexpr std::size_t slice = 256;
  undecided_ = std::min(undecided_, pairs_.size());
  for (std::size_t count = 0; count < slice && undecided_ > 0; ++count) {
    auto& [traffic, pair] = pairs_.at_position(--undecided_);
    decide(traffic, pair);
  }
}

void Selector::advance(TimePoint now) {
  decide_slice();
  for (std::string& traffic : std::exchange(starting_, {})) {
    if (Pair* pair = pairs_.find(traffic); pair != nullptr && pair->revert_at == never) {
      pair->revert_at = now + *pair->hold;
      reverts_.emplace(*pair->revert_at, std::move(traffic));
    }
  }
  while (!reverts_.empty() && reverts_.begin()->first <= now) {
    const auto [time, traffic] = std::move(reverts_.extract(reverts_.begin()).value());
    if (Pair* pair = pairs_.find(traffic); pair != nullptr && pair->revert_at == time) {
      pair->settled = false;
      decide(traffic, *pair);
    }
  }
}

TimePoint Selector::next_deadline() const {
  if (!starting_.empty() || undecided_ > 0) {
    return {};
  }
  return reverts_.empty() ? never : reverts_.begin()->first;
}

std::string Selector::entry_for(const std::string& name) const {
  if (Pair* pair = pairs_.find(name)) {
    const bool standby = undecided_ > 0 ? should_be_on_standby(*pair) : pair->on_standby;
    return pair->sides.at(standby ? 1 : 0).back().entry;
  }
  if (name.ends_with(working_suffix)) {
    Pair* pair = pairs_.find(name.substr(0, name.size() - working_suffix.size()));
    if (pair != nullptr && !pair->sides[0].empty()) {
      return pair->sides[0].back().entry;
    }
  }
  return name;
}

Selector::Target Selector::probe_for(const IngressEntry& entry) const {
  if (!entry.path) {
    return {entry.name, static_cast<bool>(entry.bypass)};
  }
  const std::string& traffic = entry.path->traffic;
  if (entry_for(traffic) == entry.name) {
    return {traffic};
  }
  return {entry.name == traffic ? traffic + std::string(working_suffix) : entry.name, true};
}

std::vector<Selection> Selector::on_standby() const {
  std::vector<Selection> all;
  for (const auto& [traffic, pair] : pairs_) {
    if (pair.on_standby) {
      all.push_back({traffic, true});
    }
  }
  return all;
}

}  // namespace gmpls::aols
