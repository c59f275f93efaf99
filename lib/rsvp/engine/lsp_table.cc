#include "lib/rsvp/engine/lsp_table.h"

#include <algorithm>
#include <utility>

namespace gmpls::rsvp {

std::uint32_t LspTable::hash_of(const Session& session) const {
  constexpr std::uint64_t multiplier = 0x9e3779b97f4a7c15;
  std::uint64_t hash = seed_;
  for (const std::uint64_t word : {std::uint64_t{session.endpoint.value} << 32U | session.extended_tunnel_id,
                                   std::uint64_t{session.call_id} << 16U | session.tunnel_id}) {
    hash = (hash ^ word) * multiplier;
    hash ^= hash >> 32U;
  }
  return static_cast<std::uint32_t>(hash * multiplier >> 32U);
}

LspState* LspTable::find(const LspKey& key) const {
  const std::uint32_t hash = hash_of(key.session);
  for (std::size_t at = wrap(hash); slots_[at].position != vacant; at = wrap(at + 1)) {
    if (slots_[at].hash == hash && states_[slots_[at].position]->path.key() == key) {
      return states_[slots_[at].position].get();
    }
  }
  return nullptr;
}

LspTable::Senders LspTable::senders_of(const Session& session) const {
  Senders senders;
  const std::uint32_t hash = hash_of(session);
  for (std::size_t at = wrap(hash); slots_[at].position != vacant; at = wrap(at + 1)) {
    if (slots_[at].hash == hash && states_[slots_[at].position]->path.session == session) {
      senders.push_back(states_[slots_[at].position].get());
    }
  }
  if (senders.size() > 1) {
    std::ranges::sort(senders, {}, [](const LspState* lsp) { return lsp->path.sender; });
  }
  return senders;
}

void LspTable::place(Slot slot) {
  std::size_t at = wrap(slot.hash);
  while (slots_[at].position != vacant) {
    at = wrap(at + 1);
  }
  slots_[at] = slot;
}

LspState& LspTable::add(const LspKey& key) {
  if (2 * states_.size() >= slots_.size()) {
    for (const Slot slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.position != vacant) {
        place(slot);
      }
    }
  }
  place({hash_of(key.session), static_cast<std::uint32_t>(states_.size())});
  LspState& lsp = *states_.emplace_back(std::make_unique<LspState>());
  lsp.path.session = key.session;
  lsp.path.sender = key.sender;
  return lsp;
}

std::size_t LspTable::slot_of(const LspState& lsp) const {
  const std::uint32_t hash = hash_of(lsp.path.session);
  std::size_t at = wrap(hash);
  while (slots_[at].hash != hash || states_[slots_[at].position].get() != &lsp) {
    at = wrap(at + 1);
  }
  return at;
}

void LspTable::erase(const LspState& lsp) {
  std::size_t gap = slot_of(lsp);
  const std::uint32_t position = slots_[gap].position;
  slots_[slot_of(*states_.back())].position = position;
  // Later slots of the run move back, unless that would put one before its home.
  for (std::size_t at = wrap(gap + 1); slots_[at].position != vacant; at = wrap(at + 1)) {
    if (wrap(at - slots_[at].hash) >= wrap(at - gap)) {
      slots_[std::exchange(gap, at)] = slots_[at];
    }
  }
  slots_[gap] = {};
  states_[position].swap(states_.back());
  states_.pop_back();
}

}  // namespace gmpls::rsvp
