#include "lib/rsvp/engine/lsp_table.h"

#include <algorithm>

namespace gmpls::rsvp {

std::uint64_t LspTable::hash_of(const Session& session) const {
  constexpr std::uint64_t multiplier = 0x9e3779b97f4a7c15;
  const std::uint64_t ends = std::uint64_t{session.endpoint.value} << 32U | session.extended_tunnel_id;
  const std::uint64_t mixed = (seed_ ^ ends) * multiplier;
  return ((mixed ^ mixed >> 32U) + (std::uint64_t{session.call_id} << 16U | session.tunnel_id)) * multiplier;
}

LspState* LspTable::find(const LspKey& key) const {
  const Place* place = index_.find(hash_of(key.session), [&](Place it) { return it.lsp->path.key() == key; });
  return place == nullptr ? nullptr : place->lsp;
}

LspTable::Senders LspTable::senders_of(const Session& session) const {
  Senders senders;
  index_.for_each(hash_of(session), [&](Place place) {
    if (place.lsp->path.session == session) {
      senders.push_back(place.lsp);
    }
  });
  if (senders.size() > 1) {
    std::ranges::sort(senders, {}, [](const LspState* lsp) { return lsp->path.sender; });
  }
  return senders;
}

LspState& LspTable::add(const LspKey& key) {
  LspState& lsp = *states_.emplace_back(std::make_unique<LspState>());
  lsp.path.session = key.session;
  lsp.path.sender = key.sender;
  index_.insert(hash_of(key.session), {&lsp, static_cast<std::uint32_t>(states_.size() - 1)});
  return lsp;
}

void LspTable::erase(const LspState& lsp) {
  const auto holds = [](const LspState& wanted) { return [&wanted](Place place) { return place.lsp == &wanted; }; };
  const std::uint32_t position = index_.extract(hash_of(lsp.path.session), holds(lsp)).position;
  if (const LspState& last = *states_.back(); &last != &lsp) {
    index_.find(hash_of(last.path.session), holds(last))->position = position;
    states_[position].swap(states_.back());
  }
  states_.pop_back();
}

}  // namespace gmpls::rsvp
