// The IGP gives only a fibre's total, which includes the PCE's own LSPs and lags behind the books. So the others' share
// is worked out when the total changes, and not when the books do: an LSP that was just deleted is not mistaken for
// another's, and one that was just added hides nobody's.
#include "lib/pce/advertised.h"

#include <algorithm>
#include <utility>

namespace gmpls::pce {
namespace {

/// By then even a damped advertisement has caught up with the books.
constexpr std::chrono::seconds advertising_lag{90};
/// FRR lists a bandwidth with six digits, so a smaller part of it than this is only rounding.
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
