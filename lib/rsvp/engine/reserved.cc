#include "lib/rsvp/engine/reserved.h"

#include "lib/rsvp/engine/admission.h"

namespace gmpls::rsvp {
namespace {

std::uint8_t holding_priority_of(const LspState& lsp) {
  return lsp.path.attribute ? std::min(lsp.path.attribute->holding_priority, lowest_priority) : lowest_priority;
}

/// What pre-empting the LSP frees, if those that rank below it have gone already. Senders that share their bandwidth
/// hold only the largest of their rates between them.
Rate freed_by(const Context& context, const LspState& lsp) {
  const auto rank = [](const LspState& it) { return std::pair(holding_priority_of(it), it.path.sender); };
  Rate kept;
  for (const LspState* other : context.lsps.senders_of(lsp.path.session)) {
    if (other->leaves_by(lsp.next->link) && rank(*other) < rank(lsp) && shares_bandwidth(lsp.path, other->path)) {
      kept = std::max(kept, other->bandwidth.rate());
    }
  }
  return std::max(Rate{}, lsp.bandwidth.rate() - kept);
}

}  // namespace

std::map<PortId, RateByPriority> reserved_by_priority(const Context& context) {
  std::map<PortId, RateByPriority> reserved;
  // The ledger also has pushed LSPs, which no Path can pre-empt.
  for (const LinkConfig& link : context.config.links) {
    reserved[link.id].fill(context.resources.bandwidth.reserved(link.id));
  }
  for (const LspState& lsp : context.lsps) {
    if (!lsp.next || lsp.bandwidth.rate() == Rate{}) {
      continue;
    }
    const Rate freed = freed_by(context, lsp);
    RateByPriority& on_link = reserved.at(lsp.next->link);
    for (std::size_t priority = 0; priority < holding_priority_of(lsp); ++priority) {
      on_link.at(priority) -= freed;
    }
  }
  return reserved;
}

}  // namespace gmpls::rsvp
