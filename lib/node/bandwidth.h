#pragma once

#include <map>
#include <optional>

#include "lib/node/config.h"

namespace gmpls {

/// Owns an LSP's bandwidth on one outgoing fibre. It must not outlive its ledger.
class BandwidthHold {
 public:
  BandwidthHold() = default;
  BandwidthHold(BandwidthHold&& other) noexcept { take_place_of(other); }
  BandwidthHold& operator=(BandwidthHold other) noexcept {
    release();
    take_place_of(other);
    return *this;
  }
  ~BandwidthHold() { release(); }

  Rate rate() const { return rate_; }

 private:
  friend class BandwidthLedger;

  /// Of this hold and its partners.
  Rate largest() const;
  /// The partner whose `next_` is this.
  BandwidthHold& previous();
  void take_place_of(BandwidthHold& other);
  void release();

  /// The fibre's total. Null if nothing is held.
  Rate* reserved_ = nullptr;
  /// Holds that never carry traffic at once, such as an LSP and its replacement, cost only the largest of them. They
  /// form a ring, so that the usual hold, which has no partner, allocates nothing.
  BandwidthHold* next_ = this;
  Rate rate_;
};

/// Admission control for a node's outgoing fibres.
class BandwidthLedger {
 public:
  explicit BandwidthLedger(const NodeConfig& config) { set_capacities(config); }
  /// Existing reservations stay, even if they exceed a capacity that is now smaller.
  void set_capacities(const NodeConfig& config);

  /// Nothing if the fibre is too full. `partner`, if it is on the same fibre, shares its bandwidth with the new hold.
  std::optional<BandwidthHold> hold(PortId link, Rate rate, BandwidthHold* partner = nullptr);
  Rate reserved(PortId link) const { return fibres_.at(link).reserved; }

 private:
  struct Fibre {
    Rate capacity;
    Rate reserved;
  };

  std::map<PortId, Fibre> fibres_;
};

}  // namespace gmpls
