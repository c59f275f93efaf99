#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace gmpls {

/// Small values by a hash that several may share. Unlike the standard containers it is one array, so a look-up in a
/// table that is far too large for the cache costs one miss.
template <typename Value>
class HashIndex {
 public:
  /// The first value of that hash for which `matches` is true, or null. It stays valid until the next change.
  template <typename Matches>
  const Value* find(std::uint64_t hash, Matches matches) const {
    const std::size_t at = slot_of(hash, matches);
    return slots_[at].tag == 0 ? nullptr : &slots_[at].value;
  }
  template <typename Matches>
  Value* find(std::uint64_t hash, Matches matches) {
    return const_cast<Value*>(std::as_const(*this).find(hash, matches));
  }
  template <typename Visit>
  void for_each(std::uint64_t hash, Visit visit) const {
    slot_of(hash, [&](const Value& value) {
      visit(value);
      return false;
    });
  }
  template <typename Visit>
  void for_each(Visit visit) const {
    for (const Slot& slot : slots_) {
      if (slot.tag != 0) {
        visit(slot.value);
      }
    }
  }

  void insert(std::uint64_t hash, Value value) {
    if (5 * ++size_ > 4 * slots_.size()) {
      for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
        if (slot.tag != 0) {
          place(slot);
        }
      }
    }
    place({value, tag_of(hash)});
  }

  /// Takes out what `find` would give, which must be there.
  template <typename Matches>
  Value extract(std::uint64_t hash, Matches matches) {
    std::size_t gap = slot_of(hash, matches);
    const Value value = slots_[gap].value;
    // Later slots of the run move back, unless that would put one before its home.
    for (std::size_t at = wrap(gap + 1); slots_[at].tag != 0; at = wrap(at + 1)) {
      if (wrap(at - slots_[at].tag) >= wrap(at - gap)) {
        slots_[gap] = slots_[at];
        gap = at;
      }
    }
    slots_[gap] = {};
    --size_;
    return value;
  }

 private:
  struct Slot {
    [[no_unique_address]] Value value{};
    /// Zero if the slot is vacant.
    std::uint32_t tag = 0;
  };

  static std::uint32_t tag_of(std::uint64_t hash) {
    return static_cast<std::uint32_t>((hash ^ hash >> 32U) * 0x9e3779b97f4a7c15 >> 32U) | 1U << 31U;
  }
  std::size_t wrap(std::size_t at) const { return at & (slots_.size() - 1); }

  /// A vacant one if nothing matches.
  template <typename Matches>
  std::size_t slot_of(std::uint64_t hash, Matches matches) const {
    const std::uint32_t tag = tag_of(hash);
    std::size_t at = wrap(tag);
    while (slots_[at].tag != 0 && (slots_[at].tag != tag || !matches(slots_[at].value))) {
      at = wrap(at + 1);
    }
    return at;
  }

  void place(const Slot& slot) {
    std::size_t at = wrap(slot.tag);
    while (slots_[at].tag != 0) {
      at = wrap(at + 1);
    }
    slots_[at] = slot;
  }

  /// A power of two, and at most four fifths full. A run of slots is cheap to pass, since only their tags are read.
  std::vector<Slot> slots_ = std::vector<Slot>(4);
  std::size_t size_ = 0;
};

}  // namespace gmpls
