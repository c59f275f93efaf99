// All the label tables of a network, kept as shortcuts.
//
// An entry takes a packet over its link and then along the entries that it pushes, to the place where the label
// beneath is read. So it is a shortcut from one place to another, whatever lies beneath, and an LSP is a first link
// and a string of shortcuts. Entries are interned as in LabelTable, so the two count alike.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include <boost/container/small_vector.hpp>

#include "plugins/optimiser/banks.h"

namespace gmpls::optimiser {

using EntryId = std::uint32_t;
/// Top last.
using Stack = boost::container::small_vector<EntryId, 4>;

class Entries {
 public:
  struct Shortcut {
    EntryId entry = 0;
    Place start = 0;
    /// The most that it adds to the stack beneath. Over any limit for a live entry that loops.
    std::uint32_t height = 1;
    Extent extent;
  };

  /// An entry, as the label space that holds it lists it.
  struct Resident {
    /// The hash of its action.
    std::uint32_t hash = 0;
    EntryId entry = 0;
    /// Where it leads as a shortcut, and the most that it adds to the stack on the way.
    Place end = 0;
    std::uint32_t height = 1;
  };

  /// It starts with the live entries that new LSPs can share.
  explicit Entries(const Terrain& terrain);

  /// Makes the entries that a leg lacks, and adds what its ingress pushes to `held`.
  void bind(std::span<const Hop> hops, bool branches, CommodityId user, Stack& held);
  void release(const Stack& held, CommodityId user);

  const std::vector<Shortcut>& ending_at(Place place) const { return ending_at_[place]; }
  /// Their depths leave out the stack beneath.
  const std::vector<Hop>& hops(EntryId entry) const { return items_[entry].hops; }
  Place space(EntryId entry) const { return items_[entry].space; }
  /// The entries that are not live, in no order.
  const std::vector<EntryId>& added() const { return added_; }
  const std::vector<Resident>& residents(Place space) const { return in_space_[space]; }
  std::size_t count_in(Place space) const { return in_space_[space].size(); }
  EntryId in_space(Place space, std::size_t position) const { return in_space_[space][position].entry; }

  /// Appends the commodities whose packets meet the entry, perhaps with repeats. Gives up, and returns false, once
  /// there are more than `most`.
  bool add_users(EntryId entry, std::size_t most, std::vector<CommodityId>& users) const;

  Banks& banks() { return banks_; }
  const Banks& banks() const { return banks_; }

 private:
  /// An entry that pushes this one, or with `commodity_flag` a commodity whose ingress does.
  using Holder = std::uint32_t;
  static constexpr Holder commodity_flag = 1U << 31U;
  static constexpr LinkId delivers{no_limit};
  static constexpr LinkId copies{no_limit - 1};

  struct Item {
    Place space = 0;
    Place end = 0;
    LinkId out{};
    bool live = false;
    std::uint32_t added_position = 0;
    std::uint32_t end_position = 0;
    Stack push;
    std::vector<Hop> hops;
    std::vector<Holder> holders;
  };

  using Imported = std::map<const Entry*, std::optional<EntryId>>;

  std::optional<EntryId> import(Place space, Label label, Imported& imported);
  EntryId intern(Place space, LinkId out, std::span<const EntryId> push, bool live = false);
  EntryId create(Place space, LinkId out, std::span<const EntryId> push, bool live);
  void let_go(EntryId entry, Holder holder);

  const Terrain& terrain_;
  Banks banks_;
  std::vector<Item> items_;
  std::vector<EntryId> free_;
  std::vector<EntryId> added_;
  std::vector<std::vector<Resident>> in_space_;
  std::vector<std::vector<Shortcut>> ending_at_;
};

}  // namespace gmpls::optimiser
