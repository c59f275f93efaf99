#pragma once

#include <map>
#include <memory>
#include <optional>

#include <boost/container/small_vector.hpp>

#include "lib/node/config.h"

namespace gmpls {

/// Owns an LSP's bandwidth on one outgoing fibre. It must not outlive its ledger.
class BandwidthHold {
 public:
  BandwidthHold() = default;
  BandwidthHold(BandwidthHold&&) noexcept = default;
  BandwidthHold& operator=(BandwidthHold other) noexcept {
    std::swap(share_, other.share_);
    std::swap(rate_, other.rate_);
    return *this;
  }
  ~BandwidthHold();

  Rate rate() const { return rate_; }

 private:
  friend class BandwidthLedger;

  /// Holds that never carry traffic at once, such as an LSP and its replacement, cost only the largest of them.
  struct Share {
    Rate* reserved = nullptr;
    boost::container::small_vector<Rate, 2> rates;
    Rate largest() const;
  };

  std::shared_ptr<Share> share_;
  Rate rate_;
};

/// Admission control for a node's outgoing fibres.
class BandwidthLedger {
 public:
  explicit BandwidthLedger(const NodeConfig& config) { set_capacities(config); }
  /// Existing reservations stay, even if they exceed a capacity that is now smaller.
  void set_capacities(const NodeConfig& config);

  /// Nothing if the fibre is too full. `partner`, if it is on the same fibre, shares its bandwidth with the new hold.
  std::optional<BandwidthHold> hold(PortId link, Rate rate, const BandwidthHold* partner = nullptr);
  Rate reserved(PortId link) const { return fibres_.at(link).reserved; }

 private:
  struct Fibre {
    Rate capacity;
    Rate reserved;
  };

  std::map<PortId, Fibre> fibres_;
};

}  // namespace gmpls
