// A lower bound on the new labels that a packet needs to get from an ingress to each label space.
//
// A PathSearch runs from the egress backwards. Few places can be reached from the ingress on entries that exist, so
// without this bound it would follow many ways that can only end in more new labels than it may spend.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "plugins/optimiser/entries.h"

namespace gmpls::optimiser {

class LabelFloor {
 public:
  LabelFloor(const Terrain& terrain, const Entries& entries);

  /// Searches forwards from the leg's ingress, with no regard to bandwidth or loops. It stops at the egress, at
  /// `horizon` new labels, or after many nodes. A place that it has not reached needs as many labels as it stopped at.
  void measure(const Leg& leg, Depth stack_limit, std::uint8_t horizon);

  /// For a packet that must arrive in the space with a stack of that depth.
  std::uint32_t labels_to(Place space, std::uint32_t depth) const {
    if (depth == 0) {
      return 0;
    }
    return std::min(stopped_at_, depth >= stack_limit_ ? floors_[space].by_link : floors_[space].at_all);
  }

 private:
  struct Floor {
    /// Straight from the ingress or from a new entry. A packet with a full stack can arrive in no other way, since
    /// a tunnel's label would have lain on top of that stack.
    std::uint8_t by_link = 0;
    /// The same, or at the end of a tunnel.
    std::uint8_t at_all = 0;
  };

  void leave(NodeId node, std::uint8_t labels);
  void reach(Place space, std::uint8_t labels);
  void ride_tunnels(Place start, std::uint8_t labels);

  const Terrain& terrain_;
  const Entries& entries_;
  Depth stack_limit_ = 0;
  std::uint8_t stopped_at_ = 0;
  std::vector<Floor> floors_;
  /// The nodes that have been reached, in that order, and a flag for each.
  std::vector<NodeId> reached_;
  IdVector<NodeId, std::uint8_t> is_reached_;
};

}  // namespace gmpls::optimiser
