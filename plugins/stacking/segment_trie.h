#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

namespace gmpls {

/// Gives each distinct string of small symbols a number. Strings grow at the front, as labels are bound, so a string's
/// tail has a lower number than the string.
class SegmentTrie {
 public:
  using Id = std::uint32_t;
  static constexpr Id empty = 0;

  std::optional<Id> find(std::uint32_t symbol, Id tail) const {
    Id id = tail != empty ? items_[tail].first_longer : symbol < singles_.size() ? singles_[symbol] : empty;
    while (id != empty && items_[id].symbol != symbol) {
      id = items_[id].sibling;
    }
    return id == empty ? std::nullopt : std::optional(id);
  }

  Id add(std::uint32_t symbol, Id tail) {
    if (const auto known = find(symbol, tail)) {
      return *known;
    }
    if (tail == empty) {
      items_.push_back({symbol, tail, 1});
      singles_.resize(std::max<std::size_t>(singles_.size(), symbol + 1));
      return singles_[symbol] = size() - 1;
    }
    items_.push_back({symbol, tail, items_[tail].length + 1, empty, items_[tail].first_longer});
    return items_[tail].first_longer = size() - 1;
  }

  Id size() const { return static_cast<Id>(items_.size()); }
  std::uint32_t symbol(Id id) const { return items_[id].symbol; }
  Id tail(Id id) const { return items_[id].tail; }
  std::uint32_t length(Id id) const { return items_[id].length; }

  /// Visits each string that is one symbol longer than `id`.
  template <typename Visit>
  void for_each_longer(Id id, Visit visit) const {
    if (id == empty) {
      for (const Id single : singles_) {
        if (single != empty) {
          visit(single);
        }
      }
    }
    for (Id longer = items_[id].first_longer; longer != empty; longer = items_[longer].sibling) {
      visit(longer);
    }
  }

 private:
  struct Item {
    std::uint32_t symbol = 0;
    Id tail = empty;
    std::uint32_t length = 0;
    Id first_longer = empty;
    Id sibling = empty;
  };

  std::vector<Item> items_{1};
  /// The strings of one symbol, which are too many for a list of siblings.
  std::vector<Id> singles_;
};

}  // namespace gmpls
