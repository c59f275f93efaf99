#include "plugins/optimiser/label_floor.h"

#include <algorithm>
#include <cstring>

namespace gmpls::optimiser {

LabelFloor::LabelFloor(const Terrain& terrain, const Entries& entries)
    : terrain_(terrain), entries_(entries), floors_(terrain.space_count()), is_reached_(terrain.network.node_count()) {}

void LabelFloor::measure(const Leg& leg, Depth stack_limit, std::uint8_t horizon) {
  stack_limit_ = stack_limit;
  std::memset(static_cast<void*>(floors_.data()), horizon, floors_.size() * sizeof(Floor));
  reached_.assign(1, leg.from);
  is_reached_[leg.from] = 1;
  std::size_t next = 0;
  // In a large network, each further label would reach too many nodes to be worth the time.
  constexpr std::size_t most_nodes = 32;
  for (stopped_at_ = 0; stopped_at_ < horizon && is_reached_[leg.to] == 0 && reached_.size() <= most_nodes;
       ++stopped_at_) {
    for (const std::size_t last = reached_.size(); next < last; ++next) {
      leave(reached_[next], stopped_at_);
    }
  }
  for (const NodeId node : reached_) {
    is_reached_[node] = 0;
  }
}

inline void LabelFloor::leave(NodeId node, std::uint8_t labels) {
  for (const LinkId link : terrain_.network.out_links(node)) {
    const Place space = terrain_.fibres[link].space;
    if (floors_[space].by_link > labels) {
      floors_[space].by_link = labels;
      reach(space, labels);
      ride_tunnels(space, labels);
    }
  }
}

inline void LabelFloor::reach(Place space, std::uint8_t labels) {
  floors_[space].at_all = std::min(floors_[space].at_all, labels);
  if (const NodeId node = terrain_.space_nodes[space]; is_reached_[node] == 0) {
    is_reached_[node] = 1;
    reached_.push_back(node);
  }
}

void LabelFloor::ride_tunnels(Place start, std::uint8_t labels) {
  for (const Entries::Resident& entry : entries_.residents(start)) {
    if (entry.height < stack_limit_ && entry.end < floors_.size() && floors_[entry.end].at_all > labels) {
      reach(entry.end, labels);
      // With a stack of two, the label beneath a tunnel's is the last, so no second tunnel can follow.
      if (stack_limit_ > 2) {
        ride_tunnels(entry.end, labels);
      }
    }
  }
}

}  // namespace gmpls::optimiser
