// What LSPs hold: labels, bandwidth and wavelengths. The books record what is so, even when that is over a limit.
// Limits decide only what may be added.
#pragma once

#include <memory>

#include "lib/plan/occupancy.h"

namespace gmpls::pce {

/// Owns what one instance holds, and gives it back when destroyed.
class Booking {
 public:
  virtual ~Booking() = default;
  virtual const Lsp& lsp() const = 0;
};

struct Books {
  /// `network` must outlive the books, and they their bookings.
  explicit Books(const Network& network) : packets(network), wavelengths(network.link_count()) {}

  /// Takes on the nodes and links that the network has gained, and its present limits.
  void follow_network() {
    packets.follow_network();
    wavelengths.resize(packets.network().link_count());
  }

  Occupancy packets;
  /// How many are in use on each fibre.
  IdVector<LinkId, std::uint32_t> wavelengths;
};

}  // namespace gmpls::pce
