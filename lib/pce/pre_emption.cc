// Makes room for an LSP by taking down others of lower priority (RFC 3209 section 4.7.1).
#include <algorithm>

#include "lib/pce/companions.h"
#include "lib/pce/placing.h"

namespace gmpls::pce {
namespace {

/// An LSP that is on its way out gives way before any other.
constexpr unsigned already_leaving = lowest_priority + 1;

unsigned weakness(const Record& record) {
  const auto stays = [](Phase phase) { return is_coming(phase) || is_carrying(phase); };
  return record.working.find(stays) == nullptr ? already_leaving : record.request.options.holding_priority;
}

bool competes(const Network& network, const Record& record, const Lsp& winner) {
  const auto meets_winner = [&](const Hop& hop) {
    return std::ranges::any_of(winner.hops, [&](const Hop& won) {
      return network.link(won.link).to == network.link(hop.link).to || won.link == opposite(hop.link);
    });
  };
  return std::ranges::any_of(record.working.instances, [&](const auto& instance) {
    return instance->booking && std::ranges::any_of(instance->booking->lsp().hops, meets_winner);
  });
}

/// Books the record's instances again, if they all fit.
bool fits_back(State& state, const Record& record) {
  for (const auto& instance : record.working.instances) {
    if (const auto lsp = is_held(instance->phase) ? state.te.lsp_of(instance->spec) : std::nullopt) {
      auto booking = kind_of(instance->spec.options).book(*state.books, *lsp, instance->spec.options);
      if (!booking) {
        return false;
      }
      instance->booking = std::move(*booking);
    }
  }
  return true;
}

}  // namespace

Placing place_by_priority(State& state, const Record& winner, const Request& request,
                          const std::function<Placing()>& place) {
  Placing placed = place();
  if (placed || placed.error().cause != Cause::no_room || request.options.setup_priority == lowest_priority) {
    return placed;
  }
  const Record* partner = partner_record(state, request);

  std::vector<Record*> weaker;
  for (auto& [name, record] : state.records) {
    if (&record != &winner && &record != partner && record.working.find(is_held) != nullptr &&
        weakness(record) > request.options.setup_priority &&
        &kind_of(record.request.options) == &kind_of(request.options) &&
        state.peers.at(record.request.ingress).is_available()) {
      weaker.push_back(&record);
    }
  }
  // Try the lowest holding priority first, and go on to a higher one only if that frees too little.
  std::ranges::stable_sort(weaker, {}, [](const Record* record) { return weakness(*record); });
  std::vector<Record*> victims;
  {
    Lift lifted(state);
    auto first_lifted = weaker.end();
    while (!placed && first_lifted != weaker.begin()) {
      const unsigned level = weakness(*first_lifted[-1]);
      while (first_lifted != weaker.begin() && weakness(*first_lifted[-1]) == level) {
        lifted.add((*--first_lifted)->working);
      }
      placed = place();
    }
    if (!placed) {
      return placed;
    }
    std::copy_if(first_lifted, weaker.end(), std::back_inserter(victims),
                 [&](const Record* record) { return !fits_back(state, *record); });
  }
  // An LSP that was already over a limit elsewhere also fails to fit back. Pre-empt only those that compete with the
  // new route.
  std::ranges::copy_if(victims, std::back_inserter(placed->victims), [&](const Record* record) {
    const auto meets = [&](const auto& won) { return competes(state.network(), *record, won.booking->lsp()); };
    return meets(*placed) || std::ranges::any_of(placed->companions, meets);
  });
  return placed;
}

}  // namespace gmpls::pce
