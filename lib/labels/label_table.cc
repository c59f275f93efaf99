#include "lib/labels/label_table.h"

#include <algorithm>

namespace gmpls {
namespace {

bool allows(const LabelPreference& preference, Label label) {
  return !preference.allowed || preference.allowed->contains(label);
}

std::optional<Label> choose_value(const LabelPool& pool, const LabelPreference& preference) {
  for (const Label label : preference.preferred) {
    if (pool.is_free(label) && allows(preference, label)) {
      return label;
    }
  }
  if (!preference.allowed) {
    return pool.lowest_free({first_label, last_label});
  }
  for (const LabelRange range : preference.allowed->ranges()) {
    if (const auto label = pool.lowest_free(range)) {
      return label;
    }
  }
  return std::nullopt;
}

}  // namespace

EntryRef::~EntryRef() {
  if (entry_ != nullptr) {
    table_->release(*entry_);
  }
}

LabelTable::LabelTable(TableLimits limits, Observer* observer) : limits_(std::move(limits)), observer_(observer) {}

tl::expected<EntryRef, TableRefusal> LabelTable::acquire(LinkId in_link, Action action, Sharing sharing,
                                                         const LabelPreference& preference) {
  Space& space = spaces_[limits_.space_of(in_link)];
  Entry* existing = find_recovered(in_link, action, sharing, preference);
  if (existing == nullptr && sharing == Sharing::shared) {
    existing = find_shared(space, action, preference);
  }
  if (existing != nullptr) {
    existing->unclaimed = false;
    return EntryRef(*this, *existing);
  }
  if (const auto refusal = lack_of_room(in_link)) {
    return tl::unexpected(*refusal);
  }
  const auto label = choose_value(space.pool, preference);
  if (!label) {
    return tl::unexpected(TableRefusal::no_allowed_value);
  }
  Entry& entry = insert({limits_.space_of(in_link), *label}, std::move(action), sharing);
  if (observer_ != nullptr) {
    observer_->entry_added(entry);
  }
  return EntryRef(*this, entry);
}

EntryRef LabelTable::inherit(const EntryKey& key, Action action, Sharing sharing) {
  if (!spaces_[key.in_link].pool.is_free(key.label)) {
    return {};
  }
  Entry& entry = insert(key, std::move(action), sharing);
  entry.unclaimed = true;
  return {*this, entry};
}

bool LabelTable::withhold(const EntryKey& key) {
  LabelPool& pool = spaces_[key.in_link].pool;
  const bool free = pool.is_free(key.label);
  if (free) {
    pool.take(key.label);
  }
  return free;
}

Entry* LabelTable::find_recovered(LinkId in_link, const Action& action, Sharing sharing,
                                  const LabelPreference& preference) {
  const auto found =
      preference.recovered ? entries_.find({limits_.space_of(in_link), *preference.recovered}) : entries_.end();
  if (found == entries_.end()) {
    return nullptr;
  }
  Entry& entry = found->second;
  const bool fits = entry.action == action && entry.sharing == sharing && allows(preference, entry.key.label);
  return fits && (sharing == Sharing::shared || entry.unclaimed) ? &entry : nullptr;
}

Entry& LabelTable::insert(const EntryKey& key, Action action, Sharing sharing) {
  Space& space = spaces_[key.in_link];
  Entry& entry = entries_.emplace(key, Entry{key, std::move(action), sharing}).first->second;
  space.pool.take(key.label);
  ++space.size;
  if (sharing == Sharing::shared) {
    space.shared.insert(LabelHash{}(entry.action), &entry);
  }
  return entry;
}

const Entry* LabelTable::find(LinkId in_link, const Action& action, const LabelPreference& preference) const {
  const auto space = spaces_.find(limits_.space_of(in_link));
  return space == spaces_.end() ? nullptr : find_shared(space->second, action, preference);
}

Entry* LabelTable::find_shared(const Space& space, const Action& action, const LabelPreference& preference) {
  Entry* lowest = nullptr;
  space.shared.for_each(LabelHash{}(action), [&](Entry* entry) {
    if (entry->action == action && allows(preference, entry->key.label) &&
        (lowest == nullptr || entry->key.label < lowest->key.label)) {
      lowest = entry;
    }
  });
  return lowest;
}

std::vector<EntryKey> LabelTable::shared_keys() const {
  std::vector<EntryKey> keys;
  for (const auto& [in_link, space] : spaces_) {
    space.shared.for_each([&](const Entry* entry) { keys.push_back(entry->key); });
  }
  std::ranges::sort(keys);
  return keys;
}

std::size_t LabelTable::size(LinkId in_link) const {
  const auto space = spaces_.find(limits_.space_of(in_link));
  return space == spaces_.end() ? 0 : space->second.size;
}

std::optional<TableRefusal> LabelTable::lack_of_room(LinkId in_link) const {
  if (limits_.max_labels && size() >= *limits_.max_labels) {
    return TableRefusal::node_full;
  }
  const auto limit = limits_.max_link_labels.find(in_link);
  if (limits_.space == LabelSpace::per_fibre && limit != limits_.max_link_labels.end() &&
      size(in_link) >= limit->second) {
    return TableRefusal::link_full;
  }
  return std::nullopt;
}

void LabelTable::reclaim(const EntryKey& key) { spaces_[key.in_link].pool.give_back(key.label); }

void LabelTable::release(Entry& entry) {
  if (--entry.references > 0) {
    return;
  }
  const EntryKey key = entry.key;
  Space& space = spaces_[key.in_link];
  --space.size;
  if (entry.sharing == Sharing::shared) {
    space.shared.extract(LabelHash{}(entry.action), [&](const Entry* held) { return held == &entry; });
  }
  if (observer_ != nullptr) {
    observer_->entry_removed(entry);
  } else {
    reclaim(key);
  }
  entries_.erase(key);
}

}  // namespace gmpls
