#include "lib/node/bandwidth.h"

#include <algorithm>
#include <utility>

namespace gmpls {

Rate BandwidthHold::largest() const {
  Rate most = rate_;
  for (const BandwidthHold* partner = next_; partner != this; partner = partner->next_) {
    most = std::max(most, partner->rate_);
  }
  return most;
}

BandwidthHold& BandwidthHold::previous() {
  BandwidthHold* partner = this;
  while (partner->next_ != this) {
    partner = partner->next_;
  }
  return *partner;
}

void BandwidthHold::take_place_of(BandwidthHold& other) {
  reserved_ = std::exchange(other.reserved_, nullptr);
  rate_ = std::exchange(other.rate_, {});
  other.previous().next_ = this;
  next_ = std::exchange(other.next_, &other);
}

void BandwidthHold::release() {
  if (reserved_ == nullptr) {
    return;
  }
  *reserved_ -= largest();
  if (next_ != this) {
    previous().next_ = next_;
    *reserved_ += std::exchange(next_, this)->largest();
  }
  reserved_ = nullptr;
}

void BandwidthLedger::set_capacities(const NodeConfig& config) {
  for (const LinkConfig& link : config.links) {
    fibres_[link.id].capacity = link.capacity.value_or(Rate{INT64_MAX});
  }
}

std::optional<BandwidthHold> BandwidthLedger::hold(PortId link, Rate rate, BandwidthHold* partner) {
  Fibre& fibre = fibres_.at(link);
  const bool shared = partner != nullptr && partner->reserved_ == &fibre.reserved;
  const Rate extra = std::max(Rate{}, rate - (shared ? partner->largest() : Rate{}));
  if (extra > Rate{} && extra > fibre.capacity - fibre.reserved) {
    return std::nullopt;
  }
  BandwidthHold hold;
  hold.reserved_ = &fibre.reserved;
  if (shared) {
    hold.next_ = std::exchange(partner->next_, &hold);
  }
  hold.rate_ = rate;
  fibre.reserved += extra;
  return hold;
}

}  // namespace gmpls
