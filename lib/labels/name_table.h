// Tables by an LSP's name, for 100,000 of them and more. There a look-up costs what its cache misses cost: about three
// in a std::unordered_map, a dozen in a std::map, and two in these. A value stays where it is until it is erased.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <boost/iterator/indirect_iterator.hpp>

#include "lib/labels/hash_index.h"

namespace gmpls {

inline std::uint64_t name_hash(std::string_view name) { return std::hash<std::string_view>()(name); }

/// Its items have positions from zero up. A new one comes last, and erasing one moves the last into its place.
template <typename Value>
class NameTable {
 public:
  using Item = std::pair<const std::string, Value>;

  Value* find(std::string_view name) const {
    const Place* place = index_.find(name_hash(name), is_named(name));
    return place != nullptr ? &place->item->second : nullptr;
  }
  bool contains(std::string_view name) const { return find(name) != nullptr; }

  /// The value of that name, and whether it is new.
  std::pair<Value&, bool> add(std::string_view name) {
    const std::uint64_t hash = name_hash(name);
    if (const Place* place = index_.find(hash, is_named(name))) {
      return {place->item->second, false};
    }
    Item& item = *items_.emplace_back(
        std::make_unique<Item>(std::piecewise_construct, std::forward_as_tuple(name), std::tuple()));
    hashes_.push_back(hash);
    index_.insert(hash, {&item, static_cast<std::uint32_t>(items_.size() - 1)});
    return {item.second, true};
  }
  Value& operator[](std::string_view name) { return add(name).first; }

  /// Whether it was there.
  bool erase(std::string_view name) {
    const Place* place = index_.find(name_hash(name), is_named(name));
    if (place != nullptr) {
      erase_at(place->position);
    }
    return place != nullptr;
  }
  template <typename Test>
  void erase_if(Test test) {
    for (std::size_t position = size(); position-- > 0;) {
      if (test(*items_[position])) {
        erase_at(position);
      }
    }
  }

  std::size_t size() const { return items_.size(); }
  Item& at_position(std::size_t position) const { return *items_[position]; }
  /// Nothing may be added or erased during a walk.
  auto begin() const { return boost::make_indirect_iterator(items_.begin()); }
  auto end() const { return boost::make_indirect_iterator(items_.end()); }

 private:
  struct Place {
    Item* item = nullptr;
    std::uint32_t position = 0;
  };

  static auto is_named(std::string_view name) {
    return [name](const Place& place) { return place.item->first == name; };
  }
  static auto is_at(std::size_t position) {
    return [position](const Place& place) { return place.position == position; };
  }

  void erase_at(std::size_t position) {
    index_.extract(hashes_[position], is_at(position));
    if (const std::size_t last = size() - 1; position != last) {
      index_.find(hashes_[last], is_at(last))->position = static_cast<std::uint32_t>(position);
      items_[position].swap(items_[last]);
      hashes_[position] = hashes_[last];
    }
    items_.pop_back();
    hashes_.pop_back();
  }

  std::vector<std::unique_ptr<Item>> items_;
  /// The hash of each item's name, so that moving an item does not touch it.
  std::vector<std::uint64_t> hashes_;
  HashIndex<Place> index_;
};

/// A std::map, for a table that is also listed in order of name, with an index for its look-ups.
template <typename Value>
class SortedNameTable {
  using Map = std::map<std::string, Value, std::less<>>;

 public:
  SortedNameTable() = default;
  SortedNameTable(const SortedNameTable&) = delete;
  SortedNameTable& operator=(const SortedNameTable&) = delete;

  auto find(std::string_view name) { return locate(name).value_or(map_.end()); }
  auto find(std::string_view name) const {
    const auto found = locate(name);
    return found ? typename Map::const_iterator(*found) : map_.end();
  }
  bool contains(std::string_view name) const { return locate(name).has_value(); }
  /// Throws if it is not there.
  Value& at(std::string_view name) { return locate(name).value()->second; }
  const Value& at(std::string_view name) const { return locate(name).value()->second; }

  auto try_emplace(const std::string& name) {
    const auto result = map_.try_emplace(name);
    if (result.second) {
      index_.insert(name_hash(name), result.first);
    }
    return result;
  }
  Value& operator[](const std::string& name) { return try_emplace(name).first->second; }
  /// Empty if it is not there.
  Map::node_type extract(std::string_view name) {
    return contains(name) ? map_.extract(index_.extract(name_hash(name), is_named(name))) : typename Map::node_type();
  }
  void erase(std::string_view name) { extract(name); }

  bool empty() const { return map_.empty(); }
  std::size_t size() const { return map_.size(); }
  auto begin() { return map_.begin(); }
  auto end() { return map_.end(); }
  auto begin() const { return map_.begin(); }
  auto end() const { return map_.end(); }
  auto upper_bound(std::string_view name) const { return map_.upper_bound(name); }

 private:
  static auto is_named(std::string_view name) {
    return [name](Map::iterator item) { return item->first == name; };
  }
  std::optional<typename Map::iterator> locate(std::string_view name) const {
    const auto* found = index_.find(name_hash(name), is_named(name));
    return found != nullptr ? std::optional(*found) : std::nullopt;
  }

  Map map_;
  HashIndex<typename Map::iterator> index_;
};

}  // namespace gmpls
