#include "lib/rsvp/engine/admission.h"

#include "lib/rsvp/engine/errors.h"
#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"

namespace gmpls::rsvp {
namespace {

BandwidthHold* bandwidth_partner(Context& context, const Path& path, PortId link) {
  for (LspState* other : context.lsps.senders_of(path.session)) {
    if (other->leaves_by(link) && !other->is_withdrawn() && shares_bandwidth(path, other->path)) {
      return &other->bandwidth;
    }
  }
  return nullptr;
}

void pre_empt(Context& context, LspState& lsp) {
  ++context.counters.pre_empted;
  const ErrorSpec error = context.error_at(lsp.next->link, errors::pre_empted);
  if (lsp.head_end != nullptr) {
    send_path_tear(context, lsp);
    forget_reservation(context, lsp);
    lsp.bandwidth = {};
    lsp.pre_empted = true;
    ingress_failed(context, lsp, error);
    return;
  }
  abort_lsp(context, lsp, error);
}

}  // namespace

bool shares_bandwidth(const Path& path, const Path& other) {
  // RFC 3209 sections 2.5 and 4.6.4.
  return path.sender == other.sender ||
         (path.asks_for(SessionAttribute::shared_explicit) && other.asks_for(SessionAttribute::shared_explicit));
}

std::optional<BandwidthHold> admit_bandwidth(Context& context, const Path& path, PortId link, Rate rate) {
  BandwidthLedger& ledger = context.resources.bandwidth;
  BandwidthHold* partner = bandwidth_partner(context, path, link);
  auto hold = ledger.hold(link, rate, partner);
  if (hold || !path.attribute || path.attribute->setup_priority >= lowest_priority) {
    return hold;
  }
  // RFC 3209 section 4.7.3: those of the lowest holding priority go first.
  struct Victim {
    std::uint8_t priority = 0;
    Rate rate;
    LspKey key;
  };
  std::vector<Victim> victims;
  // The senders of a session may share their bandwidth, so only the largest of them is sure to be freed.
  std::map<Session, Rate> freeable;
  for (const LspState& other : context.lsps) {
    const LspKey key = other.path.key();
    const std::uint8_t priority = other.path.attribute ? other.path.attribute->holding_priority : lowest_priority;
    if (other.leaves_by(link) && key.session != path.session && priority > path.attribute->setup_priority &&
        other.bandwidth.rate() > Rate{}) {
      victims.push_back({priority, other.bandwidth.rate(), key});
      freeable[key.session] = std::max(freeable[key.session], other.bandwidth.rate());
    }
  }
  Rate room = context.config.link(link).capacity.value_or(max_rate) - ledger.reserved(link) +
              (partner != nullptr ? partner->rate() : Rate{});
  for (const auto& [session, freed] : freeable) {
    room += freed;
  }
  std::ranges::stable_sort(victims, std::greater(), [](const Victim& it) { return std::pair(it.priority, it.rate); });
  for (auto victim = victims.begin(); room >= rate && !hold && victim != victims.end(); ++victim) {
    if (LspState* lsp = context.lsps.find(victim->key)) {
      pre_empt(context, *lsp);
    }
    hold = ledger.hold(link, rate, partner);
  }
  return hold;
}

}  // namespace gmpls::rsvp
