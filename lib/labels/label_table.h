// One node's incoming label table, the same type in the planner and in the daemon.
//
// A label is an interned action: equal actions in one label space share an entry, and that is all there is to
// label merging and merged tunnels. An entry never changes, and lives as long as an EntryRef holds it.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include <tl/expected.hpp>

#include "lib/labels/hash_index.h"
#include "lib/labels/label.h"
#include "lib/labels/label_pool.h"
#include "lib/labels/label_set.h"
#include "lib/network/rules.h"

namespace gmpls {

/// The size of a node's correlator bank.
struct TableLimits {
  LabelSpace space = LabelSpace::per_fibre;
  std::optional<std::uint32_t> max_labels;
  /// By incoming link; these bind only in a per-fibre space.
  std::map<LinkId, std::uint32_t> max_link_labels;

  std::optional<LinkId> space_of(LinkId in_link) const {
    return space == LabelSpace::per_fibre ? std::optional(in_link) : std::nullopt;
  }
};

/// The upstream node's say in a label's value. An entry that can be shared beats any preference.
struct LabelPreference {
  std::optional<LabelSet> allowed;
  /// Best first.
  std::vector<Label> preferred;
  /// The value that the LSP had before a restart. An entry that has it and fits beats all else.
  std::optional<Label> recovered;
};

enum class TableRefusal : std::uint8_t { node_full, link_full, no_allowed_value };

struct Entry {
  EntryKey key;
  Action action;
  Sharing sharing = Sharing::shared;
  /// Found in the switch after a restart, and not asked for since.
  bool unclaimed = false;
  std::uint32_t references = 0;
};

class LabelTable;

/// Owns one reference to an entry. It must not outlive its table.
class EntryRef {
 public:
  EntryRef() = default;
  EntryRef(EntryRef&& other) noexcept : table_(other.table_), entry_(std::exchange(other.entry_, nullptr)) {}
  EntryRef& operator=(EntryRef other) noexcept {
    std::swap(table_, other.table_);
    std::swap(entry_, other.entry_);
    return *this;
  }
  ~EntryRef();

  explicit operator bool() const { return entry_ != nullptr; }
  const Entry& operator*() const { return *entry_; }
  const Entry* operator->() const { return entry_; }

 private:
  friend class LabelTable;
  EntryRef(LabelTable& table, Entry& entry) : table_(&table), entry_(&entry) { ++entry.references; }

  LabelTable* table_ = nullptr;
  Entry* entry_ = nullptr;
};

class LabelTable {
 public:
  /// Mirrors a table into a switch.
  class Observer {
   public:
    virtual ~Observer() = default;
    virtual void entry_added(const Entry& entry) = 0;
    /// The value stays out of use until the observer calls `reclaim`.
    virtual void entry_removed(const Entry& entry) = 0;
  };

  using Entries = std::unordered_map<EntryKey, Entry, LabelHash>;

  explicit LabelTable(TableLimits limits, Observer* observer = nullptr);
  LabelTable(const LabelTable&) = delete;
  LabelTable& operator=(const LabelTable&) = delete;

  /// The entry for `action` on packets from `in_link`, made with the lowest free value if there is none to share.
  tl::expected<EntryRef, TableRefusal> acquire(LinkId in_link, Action action, Sharing sharing,
                                               const LabelPreference& preference = {});
  /// The entry that `acquire` would share, if any.
  const Entry* find(LinkId in_link, const Action& action, const LabelPreference& preference = {}) const;
  /// Takes over an entry that the switch already has, so the observer is not told. Empty if its value is taken.
  EntryRef inherit(const EntryKey& key, Action action, Sharing sharing);
  /// Takes a free value out of use until `reclaim`. False if it was not free.
  bool withhold(const EntryKey& key);
  void reclaim(const EntryKey& key);

  /// The label space must stay the same. Entries stay, even beyond a limit that is now smaller.
  void set_limits(TableLimits limits) { limits_ = std::move(limits); }
  const TableLimits& limits() const { return limits_; }
  const Entries& entries() const { return entries_; }
  /// In order, and without a walk through the entries that are not shared.
  std::vector<EntryKey> shared_keys() const;
  std::size_t size() const { return entries_.size(); }
  /// The entries in the space that `in_link` uses.
  std::size_t size(LinkId in_link) const;
  /// Why there is no room for a new entry, if there is none.
  std::optional<TableRefusal> lack_of_room(LinkId in_link) const;

 private:
  friend class EntryRef;

  struct Space {
    LabelPool pool;
    std::size_t size = 0;
    /// By the hash of their action. A Label Set can force two entries for one action.
    HashIndex<Entry*> shared;
  };

  static Entry* find_shared(const Space& space, const Action& action, const LabelPreference& preference);
  Entry* find_recovered(LinkId in_link, const Action& action, Sharing sharing, const LabelPreference& preference);
  Entry& insert(const EntryKey& key, Action action, Sharing sharing);
  void release(Entry& entry);

  TableLimits limits_;
  Observer* observer_;
  std::map<std::optional<LinkId>, Space> spaces_;
  Entries entries_;
};

}  // namespace gmpls
