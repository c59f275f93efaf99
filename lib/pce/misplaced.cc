// An LSP that a change of config has left over a limit, or on a link that it excludes, stays up and in the books. It is
// moved, make before break, as soon as there is room elsewhere.
#include <algorithm>

#include "lib/pce/companions.h"
#include "lib/pce/cover.h"
#include "lib/pce/health.h"
#include "lib/pce/repairs.h"

namespace gmpls::pce {
namespace {

void review(Pass& pass) {
  State& state = pass.state;
  for (auto& [name, record] : state.records) {
    pass.rest += std::chrono::microseconds(1);
    const Instance* instance = record.working.find([](Phase it) { return is_carrying(it) || it == Phase::in_doubt; });
    if (const auto why = instance != nullptr ? breach(state, *instance) : std::nullopt;
        why && state.repairs.misplaced.insert(name).second) {
      state.log(record, "should move: " + to_string(*why));
    }
  }
}

/// Counts what the moves under way will free on overloaded links and nodes, so that no more LSPs move than need to.
class Relief {
 public:
  explicit Relief(const State& state) : state_(state) {}

  void count(const Lsp& leaving) {
    for (const Hop& hop : leaving.hops) {
      leaving_[hop.link] += leaving.bandwidth;
      relieved_nodes_.insert(state_.network().link(hop.link).to);
    }
  }

  /// The links that the instance must leave, if those moves are not enough.
  std::vector<LinkId> still_over(const Instance& instance) const {
    const Lsp& lsp = instance.booking->lsp();
    const LabelKind& kind = kind_of(instance.spec.options);
    std::vector<LinkId> links;
    for (const Hop& hop : lsp.hops) {
      const auto excess = kind.excess(*state_.books, lsp, hop);
      // How many labels a move frees is known only afterwards, so LSPs leave a full node one at a time.
      bool over = excess && !relieved_nodes_.contains(state_.network().link(hop.link).to);
      if (const auto left = leaving_.find(hop.link); excess && kind.is_planned() && left != leaving_.end()) {
        over = state_.books->packets.excess(hop.link) > left->second;
      }
      if (over || exclusion(state_, instance.record.request, hop.link) ||
          state_.link_state(hop.link) == LinkState::down) {
        links.push_back(hop.link);
      }
    }
    return links;
  }

 private:
  const State& state_;
  std::map<LinkId, Rate> leaving_;
  std::set<NodeId> relieved_nodes_;
};

/// Whether a standby shares a fibre with its working path. RSVP would reserve bandwidth there for only one of the two.
bool runs_with_working_path(const State& state, const Record& standby) {
  const Record* principal = partner_record(state, standby.request);
  const Instance* working =
      principal != nullptr && principal->working.is_at_rest() ? principal->working.current() : nullptr;
  if (working == nullptr || !working->booking) {
    return false;
  }
  const std::vector<LinkId> links = links_of(working->booking->lsp());
  return std::ranges::any_of(standby.working.current()->booking->lsp().hops,
                             [&](const Hop& hop) { return std::ranges::count(links, hop.link) > 0; });
}

/// Brings a path into line with its request: in place if it can be, and else on the same hops, at home or anywhere.
void realign(Pass& pass, Record& record, const std::vector<LinkId>& avoided) {
  State& state = pass.state;
  Path& path = record.working;
  const Instance& current = *path.current();
  const Request& request = record.request;
  const bool may_stay = avoided.empty() && !conflict_with_partner(state, request, current.booking->lsp());
  const LspSpec wanted = control::brought_up_to_date(current.spec, request);
  if (wanted != current.spec && holds_the_same(wanted, current.spec)) {
    if (state.peers.at(request.ingress).is_available()) {
      record.errand.emplace({.kind = Errand::Kind::change, .wanted = request, .began = state.now});
      state.save(record);
    }
    return;
  }
  Placing placed = tl::unexpected(Failure{Cause::outdated});
  if (may_stay && !path.setbacks) {
    placed = place_exactly(state, request, path, current.booking->lsp());
  }
  const Purpose purpose = placed ? Purpose::asked : Purpose::detour;
  if (!placed) {
    placed = avoided.empty() ? find_room(state, record) : place_anew(state, request, path, Leaves::all, avoided);
  }
  if (placed) {
    launch(state, record, path, std::move(*placed), purpose);
  } else if (placed.error().cause == Cause::refused) {
    start_routes_afresh(pass, path);
  } else if (!make_way_for(pass, record)) {
    pass.rest += rest_per_search;
    const bool is_wrongly_open = wanted.options.admin_down && !current.spec.options.admin_down;
    if (is_standby(record) && (is_wrongly_open || runs_with_working_path(state, record))) {
      retire(state, path, *misalignment(state, current));
    }
  }
}

Placing place_elsewhere(State& state, const Record& record, const std::vector<LinkId>& avoided) {
  Placing placed = place_anew(state, record.request, record.working, Leaves::all, avoided);
  // A bypass reserves no bandwidth, so even an unprotected route of its own is better than staying on one.
  if (!placed && carrier_of(state, record) == Carrier::bypass) {
    return place_alone(state, record.request, record.working, Leaves::all, avoided);
  }
  return placed;
}

}  // namespace

void move_misplaced(Pass& pass) {
  State& state = pass.state;
  if (std::exchange(state.repairs.review, false)) {
    review(pass);
  }
  Relief relief(state);
  std::vector<Record*> movable;
  std::erase_if(state.repairs.misplaced, [&](const std::string& name) {
    Record& record = state.records.at(name);
    const Instance* oldest = record.working.find(is_held);
    if (oldest == nullptr || !breach(state, *oldest)) {
      return true;
    }
    if (!record.working.is_at_rest() && oldest->phase != Phase::in_doubt) {
      relief.count(oldest->booking->lsp());
    } else if (pass.may_move(record)) {
      movable.push_back(&record);
    }
    return false;
  });
  std::ranges::stable_sort(movable, std::greater(), [](const Record* record) {
    return std::pair(record->request.options.holding_priority, record->request.bandwidth);
  });
  for (Record* record : movable) {
    if (pass.is_full()) {
      return;
    }
    Path& path = record->working;
    // It may have moved with the LSP that it protects, or been pre-empted since.
    if (!path.is_at_rest() || path.current() == nullptr) {
      continue;
    }
    const std::vector<LinkId> avoided = relief.still_over(*path.current());
    if (misalignment(state, *path.current())) {
      realign(pass, *record, avoided);
      continue;
    }
    if (avoided.empty() || !record->request.route.empty()) {
      continue;
    }
    if (Placing placed = place_elsewhere(state, *record, avoided)) {
      relief.count(path.current()->booking->lsp());
      launch(state, *record, path, std::move(*placed), Purpose::detour);
    } else if (placed.error().cause == Cause::refused) {
      start_routes_afresh(pass, path);
    } else {
      pass.rest += rest_per_search;
    }
  }
}

}  // namespace gmpls::pce
