// Works out how much of each fibre other routers' LSPs have reserved. The IGP gives only a total, which includes the
// PCE's own LSPs and lags behind the books. So the others' share is recomputed when that total changes, and not when
// the books do. Otherwise an LSP that was just deleted would be taken for another router's, and one that was just added
// would hide another router's.
#include "lib/pce/advertised.h"

#include <algorithm>
#include <utility>

namespace gmpls::pce {
namespace {

/// This long after the books change, even a damped advertisement has caught up with them.
constexpr std::chrono::seconds advertising_lag{90};
/// FRR prints a bandwidth with six digits, so a difference below the capacity divided by this is only rounding.
constexpr std::int64_t listing_precision = 50'000;

void reckon(IgpView::Foreign& foreign, const igp::TeLink& link, Rate booked, TimePoint now) {
  const Rate reserved = std::max(Rate{}, *link.reservable - link.unreserved.value_or(*link.reservable));
  if (std::exchange(foreign.booked, booked) != booked) {
    foreign.booked_since = now;
  }
  if (std::exchange(foreign.advertised, reserved) != reserved || now - foreign.booked_since >= advertising_lag) {
    const Rate unbooked = reserved - booked;
    foreign.rate = unbooked.bps > link.reservable->bps / listing_precision ? unbooked : Rate{};
  }
}

}  // namespace

void follow_advertised_links(State& state) {
  for (auto& [address, fibre] : state.igp.fibres) {
    const igp::TeLink& link = fibre.link;
    const auto id = state.te.arriving_at({link.remote});
    if (!id || !state.te.exists(*id) || fibre.withdrawn != never) {
      continue;
    }
    if (link.reservable) {
      reckon(fibre.foreign, link, state.books->packets.load(*id), state.now);
    }
    const TeDatabase::Advertised advertised{static_cast<double>(link.metric), link.delay, link.reservable,
                                            fibre.foreign.rate};
    if (state.te.set_advertised({link.remote}, advertised)) {
      state.te_changed = true;
    }
  }
  if (state.te_changed) {
    state.books->follow_network();
  }
}

}  // namespace gmpls::pce
