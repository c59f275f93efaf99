#pragma once

#include <optional>
#include <vector>

#include "plugins/optimiser/layout.h"
#include "plugins/optimiser/random.h"

namespace gmpls::optimiser {

/// Chooses commodities to take out and place afresh: those that share a label, a link or an end.
class Ruin {
 public:
  Ruin(const Terrain& terrain, const Layout& layout, Random& random);

  /// Without repeats, in the order in which to place them.
  const std::vector<CommodityId>& choose();
  /// The node of the entry whose users were chosen, if they were.
  std::optional<NodeId> node() const { return node_; }

 private:
  LinkId overloaded_link();
  EntryId some_entry();
  void add_users_of_entries();
  void add_sample(const std::vector<CommodityId>& commodities);
  void add_users_of_link(LinkId link);
  void make_room_for(CommodityId blocked);
  void add_protection();
  void add_protected_by(LinkId fibre);
  void order();

  const Terrain& terrain_;
  const Layout& layout_;
  Random& random_;
  IdVector<NodeId, std::vector<CommodityId>> starting_at_;
  IdVector<NodeId, std::vector<CommodityId>> ending_at_;
  std::vector<CommodityId> chosen_;
  std::size_t size_ = 0;
  std::optional<NodeId> node_;
};

}  // namespace gmpls::optimiser
