// The books: the PCE's account of the labels, bandwidth and wavelengths that LSPs hold. Limits are checked only when an
// LSP is added. If a limit is lowered later, the books still show what is really held.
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
  /// `network` must outlive the books, and the books must outlive every Booking.
  explicit Books(const Network& network) : packets(network), wavelengths(network.link_count()) {}

  /// Call after the network has gained nodes or links, or its limits have changed.
  void follow_network() {
    packets.follow_network();
    wavelengths.resize(packets.network().link_count());
  }

  Occupancy packets;
  /// The number of wavelengths in use on each fibre.
  IdVector<LinkId, std::uint32_t> wavelengths;
};

}  // namespace gmpls::pce
