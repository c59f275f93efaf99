// After a repair, an LSP that a fault has rerouted returns to its "home": the route and depths that it had. The homes
// of all LSPs once fitted together, so a network that carried everything before a fault does so again, with no more
// labels.
//
// An LSP returns make before break, once its home has been usable for the hold time, or at once if that makes room for
// an LSP that is down (a "starved" one). There may be no room for the old and the new instance together, as when two
// LSPs each hold what the other needs. They are then taken down first, but only if that brings up an LSP or a tree's
// leaf, or saves labels.
#include <algorithm>

#include "lib/pce/companions.h"
#include "lib/pce/health.h"
#include "lib/pce/repairs.h"

namespace gmpls::pce {
namespace {

using Group = std::vector<Record*>;

/// The most route searches to run, when testing whether a return would make room for an LSP that is down.
constexpr std::size_t most_starved_tried = 32;

bool lacks_leaves(const State& state, const Record& record) {
  const Instance* current = record.working.current();
  return record.request.egresses.size() > 1 && current != nullptr && !reach_of(state, *current).missing.empty();
}

/// Until it is destroyed, changes the books to what they would be with the group's LSPs at home. An LSP whose home does
/// not fit even then is dropped from the group.
class Rehearsal {
 public:
  Rehearsal(State& state, Group group) : group_(std::move(group)) {
    for (std::size_t tried = 0; tried != group_.size();) {
      homes_.clear();
      lifted_.emplace(state);
      for (const Record* record : group_) {
        lifted_->add(record->working);
      }
      tried = group_.size();
      std::erase_if(group_, [&](const Record* record) {
        Placing placed = place_at_home(state, record->request, record->working);
        if (placed) {
          homes_.push_back(std::move(*placed));
        }
        return !placed;
      });
    }
  }

  const Group& group() const { return group_; }
  /// In the order of the group.
  std::vector<Placed> take_homes() { return std::move(homes_); }

 private:
  Group group_;
  std::optional<Lift> lifted_;
  std::vector<Placed> homes_;
};

/// Whether the rehearsed return would make room for an LSP that is down, or for a tree that lacks leaves.
bool feeds_the_starved(Pass& pass, const Rehearsal& rehearsal) {
  State& state = pass.state;
  std::size_t tried = 0;
  const auto gains = [&](const Record* record) {
    const Path& path = record->working;
    if (std::ranges::count(rehearsal.group(), record) > 0) {
      return true;
    }
    if (path.current() != nullptr) {
      const Lift lifted(state, path);
      return path.home && place_at_home(state, record->request, path).has_value();
    }
    if (path.home && place_at_home(state, record->request, path)) {
      return true;
    }
    pass.rest += tried < most_starved_tried ? rest_per_search : Duration();
    return tried++ < most_starved_tried && find_room(state, *record).has_value();
  };
  return !rehearsal.group().empty() && std::ranges::any_of(pass.starved, gains);
}

/// Whether taking this LSP down, together with `others`, would interrupt traffic that was promised protection.
bool must_not_break(const State& state, const Record& record, const Group& others) {
  const Protection& protection = protection_of(record);
  if (protection.is_bypass()) {
    const auto link = state.te.arriving_at(protection.bypassed);
    return link && state.link_state(*link) == LinkState::down;
  }
  if (protection.kind != Protect::path) {
    return protection.kind == Protect::local;
  }
  const Record* partner = partner_record(state, record.request);
  return partner == nullptr || partner->working.current() == nullptr ||
         (!is_standby(record) && std::ranges::count(others, partner) > 0);
}

/// Takes LSPs down and sets them up again at home. It does nothing, and returns false, unless that makes room for a
/// starved LSP or leaves the network with fewer than `labels` labels.
bool break_before_make(Pass& pass, const Group& blocked, std::size_t labels) {
  State& state = pass.state;
  Group group;
  {
    const Rehearsal all(state, blocked);
    if (state.books->packets.labels() >= labels && !feeds_the_starved(pass, all)) {
      return false;
    }
    group = all.group();
  }
  // Prefer to break a single LSP that is blocked only by its own detour. The others may then follow without a break.
  std::ranges::stable_sort(group, std::greater(),
                           [](const Record* it) { return it->request.options.holding_priority; });
  const auto alone = std::ranges::find_if(group, [&](Record* it) { return !Rehearsal(state, {it}).group().empty(); });
  std::vector<Placed> homes;
  {
    Rehearsal chosen(state, alone != group.end() ? Group{*alone} : group);
    group = chosen.group();
    homes = chosen.take_homes();
  }
  std::vector<std::weak_ptr<Instance>> leaving;
  for (Record* record : group) {
    leaving.push_back(record->working.current()->weak_from_this());
    retire(state, record->working, {Cause::giving_way});
  }
  for (std::size_t member = 0; member < group.size(); ++member) {
    Record& record = *group[member];
    launch(state, record, record.working, std::move(homes[member]), Purpose::homecoming).awaited = leaving;
  }
  return !group.empty();
}

/// Gives a tree more leaves, if it can keep those that it has.
bool grow(Pass& pass, Record& record) {
  State& state = pass.state;
  Path& path = record.working;
  const std::vector<std::string> missing = reach_of(state, *path.current()).missing;
  Placing placed = find_room(state, record);
  pass.rest += rest_per_search;
  if (!placed) {
    if (placed.error().cause == Cause::refused) {
      start_routes_afresh(pass, path);
    }
    return false;
  }
  const auto is_in = [](const auto& names, const std::string& name) { return std::ranges::count(names, name) > 0; };
  const std::vector<std::string>& served = placed->spec.egresses;
  const auto stays_or_was_missing = [&](const std::string& leaf) {
    return is_in(served, leaf) || is_in(missing, leaf);
  };
  if (served.size() + missing.size() <= record.request.egresses.size() ||
      !std::ranges::all_of(record.request.egresses, stays_or_was_missing)) {
    return false;
  }
  launch(state, record, path, std::move(*placed), Purpose::detour);
  return true;
}

struct Displaced {
  /// Both groups have usable homes. Those in `due` may return now, and those in `held` wait for the hold time.
  Group due;
  Group held;
  /// Some move is under way, which may yet make room.
  bool moving = false;
};

Displaced sort_displaced(Pass& pass) {
  State& state = pass.state;
  Displaced found;
  for (const std::string& name : state.repairs.displaced) {
    Record& record = state.records.at(name);
    Path& path = record.working;
    const auto closed = path.home ? home_obstacle(state, record.request, path) : std::nullopt;
    // The other path of its pair has settled on this one's home, so give up the return.
    if (closed && closed->cause == Cause::shares_risk && path.current() != nullptr && path.is_at_rest()) {
      if (const Path& other = partner_record(state, record.request)->working; !other.home && other.is_at_rest()) {
        path.home.reset();
        state.save(record);
      }
    }
    const bool open = path.home && !closed;
    if (path.home) {
      path.home->open_since = open ? std::min(path.home->open_since, state.now) : never;
    }
    const Peer& ingress = state.peers.at(record.request.ingress);
    found.moving = found.moving || (!path.is_at_rest() && ingress.is_available());
    if (!pass.may_move(record) || path.current() == nullptr || !ingress.is_available()) {
      continue;
    }
    const bool starved = lacks_leaves(state, record);
    if (starved && grow(pass, record)) {
      found.moving = true;
      continue;
    }
    if (starved) {
      pass.starved.push_back(&record);
    }
    if (!open) {
      continue;
    }
    const auto hold = state.settings.revert_after;
    const TimePoint due = hold ? path.home->open_since + *hold : never;
    (starved || due <= state.now ? found.due : found.held).push_back(&record);
    pass.again_at(due > state.now ? due : never);
  }
  return found;
}

}  // namespace

void return_displaced(Pass& pass) {
  State& state = pass.state;
  Displaced displaced = sort_displaced(pass);
  if (!displaced.held.empty() && !pass.starved.empty()) {
    Group all = displaced.due;
    all.insert(all.end(), displaced.held.begin(), displaced.held.end());
    if (feeds_the_starved(pass, Rehearsal(state, all))) {
      displaced.due = std::move(all);
    }
  }
  Group blocked;
  for (Record* record : displaced.due) {
    if (pass.is_full()) {
      return;
    }
    // The other path of its pair may have just moved onto this one's home.
    if (home_obstacle(state, record->request, record->working)) {
      continue;
    }
    if (Placing placed = place_at_home(state, record->request, record->working)) {
      launch(state, *record, record->working, std::move(*placed), Purpose::homecoming);
      displaced.moving = true;
    } else {
      blocked.push_back(record);
      pass.rest += rest_per_search / 20;
    }
  }
  Group breakable;
  std::ranges::copy_if(blocked, std::back_inserter(breakable),
                       [&](const Record* record) { return !must_not_break(state, *record, blocked); });
  if (displaced.moving || (!breakable.empty() && break_before_make(pass, breakable, state.books->packets.labels()))) {
    return;
  }
  // Protected LSPs are broken only to make room for an LSP that has no working path at all.
  std::erase_if(pass.starved, [&](const Record* record) { return is_companion(*record) || is_up(state, *record); });
  if (breakable.size() < blocked.size() && !pass.starved.empty()) {
    break_before_make(pass, blocked, 0);
  }
}

}  // namespace gmpls::pce
