#include "lib/node/bandwidth.h"

#include <algorithm>

namespace gmpls {

Rate BandwidthHold::Share::largest() const { return rates.empty() ? Rate{} : *std::ranges::max_element(rates); }

BandwidthHold::~BandwidthHold() {
  if (share_) {
    *share_->reserved -= share_->largest();
    share_->rates.erase(std::ranges::find(share_->rates, rate_));
    *share_->reserved += share_->largest();
  }
}

void BandwidthLedger::set_capacities(const NodeConfig& config) {
  for (const LinkConfig& link : config.links) {
    fibres_[link.id].capacity = link.capacity.value_or(Rate{INT64_MAX});
  }
}

std::optional<BandwidthHold> BandwidthLedger::hold(PortId link, Rate rate, const BandwidthHold* partner) {
  Fibre& fibre = fibres_.at(link);
  const bool shared = partner != nullptr && partner->share_ && partner->share_->reserved == &fibre.reserved;
  const Rate extra = std::max(Rate{}, rate - (shared ? partner->share_->largest() : Rate{}));
  if (extra > Rate{} && extra > fibre.capacity - fibre.reserved) {
    return std::nullopt;
  }
  BandwidthHold hold;
  hold.share_ = shared ? partner->share_ : std::make_shared<BandwidthHold::Share>();
  hold.share_->reserved = &fibre.reserved;
  hold.share_->rates.push_back(rate);
  hold.rate_ = rate;
  fibre.reserved += extra;
  return hold;
}

}  // namespace gmpls
