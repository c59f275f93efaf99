#include "lib/pce/errands.h"

#include <array>
#include <utility>

#include "lib/pce/companions.h"
#include "lib/pce/cover.h"
#include "lib/pce/health.h"
#include "lib/pce/placing.h"
#include "lib/pce/tending.h"

namespace gmpls::pce {
namespace {

constexpr std::uint32_t most_tries = 8;

/// Whether the errand's failure is one that another route might avoid.
bool may_try_again(const State& state, const Record& record) {
  const Errand& errand = *record.errand;
  const Failure& failure = *errand.failure;
  const bool at_ingress = failure.subject.empty() || failure.subject == record.request.ingress;
  return errand.kind != Errand::Kind::move && errand.tries < most_tries && failure.cause != Cause::store_failed &&
         (failure.cause != Cause::refused || !at_ingress) &&
         state.now - errand.began < state.settings.install_timeout / 2;
}

Placing place_wanted(State& state, Record& record, const Request& wanted) {
  Path& path = record.working;
  const Instance* current = path.current();
  const bool keeps_hops = current != nullptr && current->booking && record.errand->kind == Errand::Kind::change &&
                          record.errand->tries == 0 && control::follows(current->spec, wanted);
  return place_by_priority(state, record, wanted, [&] {
    if (keeps_hops) {
      if (auto kept = place_protected(state, wanted, path, {current->booking->lsp()})) {
        return kept;
      }
    }
    return place_anew(
        state, wanted, path,
        record.errand->wanted && wanted.egresses == record.request.egresses ? Leaves::as_many_as_can_be : Leaves::all);
  });
}

/// Makes the change without a new instance, if it needs no other labels or bandwidth. False if it does need one.
bool change_in_place(State& state, Record& record, const LspSpec& spec) {
  const Errand& errand = *record.errand;
  Instance& current = *record.working.current();
  if (spec == current.spec) {
    conclude(state, record, std::nullopt);
    return true;
  }
  if (!holds_the_same(spec, current.spec) || state.peers.at(spec.ingress).revision < control::Revision::instances) {
    return false;
  }
  if (errand.stage != Errand::Stage::unstored) {
    feed(state, current, Input::amend);
  }
  return true;
}

/// Whether a new plan for the LSP would leave it where it is.
bool stays(State& state, const Request& wanted, Path& path) {
  const LspSpec& now = path.current()->spec;
  const Lift lifted(state, path);
  const Placing placed = place_anew(state, wanted, path, Leaves::as_many_as_can_be);
  return placed && placed->spec.route == now.route && placed->spec.sharing == now.sharing &&
         placed->spec.egresses == now.egresses && wanted.egresses == path.current()->record.request.egresses;
}

/// The errand's result. A request for protection fails if the LSP is up but not yet protected.
std::optional<Failure> result_of(const State& state, const Record& record) {
  const Errand& errand = *record.errand;
  const auto gap = errand.failure || !errand.asks_for_protection ? std::nullopt : gap_of(state, record);
  return gap ? gap->with(control::Sequel::carried_anyway) : errand.failure.unboxed();
}

}  // namespace

void pursue(State& state, Record& record) {
  Errand& errand = *record.errand;
  Path& path = record.working;
  const Instance* current = path.current();
  if (!errand.wanted && current != nullptr) {
    conclude(state, record, std::nullopt);
    return;
  }
  if (errand.failure && !may_try_again(state, record)) {
    conclude(state, record, *errand.failure);
    return;
  }
  const Request& wanted = errand.wanted.value_or(record.request);
  if (errand.wanted && current == nullptr) {
    Request same = record.request;
    same.options.admin_down = wanted.options.admin_down;
    same.options.protection.order = wanted.options.protection.order;
    // The LSP is down anyway, so shutting it down or switching its traffic changes only the request.
    if (same == wanted && same != record.request) {
      conclude(state, record, std::nullopt);
      return;
    }
  } else if (errand.wanted && !state.peers.at(wanted.ingress).is_available()) {
    conclude(state, record, state.peers.at(wanted.ingress).away());
    return;
  } else if (errand.wanted && control::follows(current->spec, wanted) &&
             (errand.kind == Errand::Kind::change || stays(state, wanted, path)) &&
             change_in_place(state, record, control::brought_up_to_date(current->spec, wanted))) {
    return;
  }
  if (errand.tries == 0) {
    path.setbacks.reset();
  }
  Placing placed = place_wanted(state, record, wanted);
  if (!placed) {
    conclude(state, record, errand.failure.value_or(placed.error()));
    return;
  }
  ++errand.tries;
  launch(state, record, path, std::move(*placed), Purpose::asked);
}

void tell_all(Errand& errand, const std::optional<Failure>& failure) {
  for (const Completion& completion : std::exchange(errand.waiting, {})) {
    completion.done(failure);
  }
}

void run_errand(State& state, Record& record) {
  Errand& errand = *record.errand;
  const Path& path = record.working;
  const Record* standby = is_standby(record) ? nullptr : partner_record(state, record.request);
  const std::array paths{&path, standby != nullptr ? &standby->working : &path};
  if (errand.stage == Errand::Stage::working && !errand.removes() && path.is_at_rest()) {
    pursue(state, record);
  }
  const auto is_leaving = [](Phase phase) { return phase > Phase::amending && phase != Phase::stranded; };
  if (errand.stage == Errand::Stage::concluded) {
    // If the record is about to be erased, its users are answered at that point instead.
    const bool is_ending = record.standing == Record::Standing::deleting &&
                           std::ranges::all_of(paths, [](const Path* it) { return it->instances.empty(); });
    if (path.find(is_leaving) == nullptr && !record.unsaved && !is_ending && !awaits_companions(state, record)) {
      tell_all(errand, result_of(state, record));
      record.errand.reset();
    }
    return;
  }
  const Peer& ingress = state.peers.at(record.request.ingress);
  const auto needs_ingress = [](Phase phase) { return phase == Phase::in_doubt || phase == Phase::stranded; };
  if (!ingress.is_available() &&
      std::ranges::any_of(paths, [&](const Path* it) { return it->find(needs_ingress) != nullptr; })) {
    if (record.standing == Record::Standing::tentative) {
      record.standing = Record::Standing::kept;
    }
    tell_all(errand, ingress.away().with(control::Sequel::goes_on));
  }
}

}  // namespace gmpls::pce
