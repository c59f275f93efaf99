// Finds room for an instance together with its standby or its bypasses. A companion that is up and still serves is
// left as it is.
#include <fmt/core.h>

#include "lib/pce/companions.h"
#include "lib/pce/cover.h"
#include "lib/pce/health.h"
#include "lib/pce/placing.h"

namespace gmpls::pce {
namespace {

std::vector<LinkId> joined(std::vector<LinkId> links, const std::vector<LinkId>& more) {
  links.insert(links.end(), more.begin(), more.end());
  return links;
}

Failure of_companion(const std::string& which, Failure failure) {
  if (failure.cause == Cause::no_room) {
    failure.detail = fmt::format("for {}, {}", which, failure.detail);
  }
  return failure;
}

/// Whether a new instance of the companion may be made now.
bool is_free(const Record& companion) {
  return companion.standing == Record::Standing::kept && !companion.errand && companion.working.is_at_rest();
}

const Path& path_of(const Record* record) {
  static const Path none;
  return record != nullptr ? record->working : none;
}

/// Books the first route of `tried` that fits, or else chooses a new one. No route may cross `barred`.
Placing place_companion(State& state, const Request& request, const Path& path, std::vector<Lsp> tried,
                        const std::vector<LinkId>& barred) {
  for (Lsp& lsp : tried) {
    lsp.name = request.name;
    if (std::ranges::none_of(lsp.hops, [&](const Hop& hop) { return std::ranges::count(barred, hop.link) > 0; })) {
      if (Placing placed = place_exactly(state, request, path, std::move(lsp))) {
        return placed;
      }
    }
  }
  return place_alone(state, request, path, Leaves::all, barred);
}

/// The companion's present route or, if it is down, its former one.
std::vector<Lsp> known_routes(const State& state, const Request& request, const Path& path) {
  if (const Instance* live = live_instance(path)) {
    return {live->booking->lsp()};
  }
  const auto home = path.home ? home_lsp(state, request, path) : std::nullopt;
  return home ? std::vector{*home} : std::vector<Lsp>();
}

std::optional<Failure> add_standby(State& state, const Request& request, const Chosen& chosen, Placed& working) {
  Request wanted = standby_request(request);
  const Record* standby = partner_record(state, request);
  if (standby == nullptr && state.records.contains(wanted.name)) {
    return Failure{Cause::unsupported, "", fmt::format("its standby needs the name '{}', which is taken", wanted.name)};
  }
  const Path& path = path_of(standby);
  const Lsp& lsp = working.booking->lsp();
  const Instance* live = live_instance(path);
  const bool is_apart = live != nullptr && !conflict(state, request, lsp, live->booking->lsp());
  if (is_apart && holds_the_same(control::brought_up_to_date(live->spec, wanted), live->spec)) {
    return std::nullopt;
  }
  // The standby is in the middle of a change. It is brought into line once that is over.
  if (standby != nullptr && !is_free(*standby)) {
    return live == nullptr || is_apart ? std::nullopt : std::optional(Failure{Cause::busy});
  }
  std::vector<Lsp> tried = known_routes(state, wanted, path);
  if (!chosen.standby.empty()) {
    tried.push_back({wanted.name, lsp.from, lsp.to, lsp.bandwidth, chosen.standby, chosen.sharing});
  }
  Placing placed = place_companion(state, wanted, path, std::move(tried), conflicts_of(state, request, lsp));
  if (!placed) {
    return of_companion("the standby", std::move(placed.error()));
  }
  working.companions.push_back({std::move(wanted), std::move(placed->spec), std::move(placed->booking)});
  return std::nullopt;
}

std::optional<Failure> add_bypass(State& state, const Hop& hop, const Chosen& chosen, Placed& working) {
  const NodeId far_end = state.network().link(hop.link).to;
  const auto is_live = [](const Record& it) {
    return it.standing != Record::Standing::deleting && live_instance(it.working) != nullptr;
  };
  if (const Record* bypass = find_bypass(state, hop.link, far_end, is_live)) {
    return stack_fault(state, hop, live_instance(bypass->working)->booking->lsp());
  }
  Request wanted = bypass_request(state, hop.link, far_end);
  const Record* known = state.find(wanted.name);
  const auto is_placed = [&](const Placed::Companion& it) { return it.request.name == wanted.name; };
  if ((known != nullptr && (!is_companion(*known) || !is_free(*known))) ||
      std::ranges::any_of(working.companions, is_placed)) {
    return std::nullopt;
  }
  std::vector<Lsp> tried = known_routes(state, wanted, path_of(known));
  std::ranges::copy_if(chosen.bypasses, std::back_inserter(tried),
                       [&](const Lsp& it) { return it.bypass_of == hop.link; });
  std::erase_if(tried, [&](const Lsp& it) { return stack_fault(state, hop, it).has_value(); });
  Placing placed = place_companion(state, wanted, path_of(known), std::move(tried), conflicts_of_bypass(state, wanted));
  if (!placed) {
    return of_companion("the bypass of " + state.network().describe(hop.link), std::move(placed.error()));
  }
  auto fault = stack_fault(state, hop, placed->booking->lsp());
  working.companions.push_back({std::move(wanted), std::move(placed->spec), std::move(placed->booking)});
  return fault;
}

/// The links that a standby must avoid: those of its working path or, if that is down, of any route that the user gave
/// it.
std::vector<LinkId> barred_to_standby(const State& state, const Request& request) {
  const Record* principal = partner_record(state, request);
  if (principal == nullptr) {
    return {};
  }
  const Instance* live = live_instance(principal->working);
  const auto working = live != nullptr ? live->booking->lsp() : state.te.lsp_of(control::spec_for(principal->request));
  return working ? conflicts_of(state, request, *working) : std::vector<LinkId>();
}

Placing place_beside_standby(State& state, const Request& request, const Path& path,
                             const std::vector<LinkId>& avoided) {
  const Instance* standby = live_instance(path_of(partner_record(state, request)));
  if (standby != nullptr) {
    const auto apart = joined(avoided, conflicts_of(state, request, standby->booking->lsp()));
    const auto chosen = choose_hops(state, request, path, Leaves::all, apart, Protect::none);
    if (Placing placed = chosen.and_then([&](const Chosen& it) { return place_protected(state, request, path, it); })) {
      return placed;
    }
  }
  return place_pair(state, request, path, avoided);
}

}  // namespace

Placing place_protected(State& state, const Request& request, const Path& path, const Chosen& chosen) {
  Placing placed = place_exactly(state, request, path, chosen);
  const Protection& protection = request.options.protection;
  if (!placed || protection.is_companion()) {
    return placed;
  }
  std::optional<Failure> fault;
  if (protection.kind == Protect::path) {
    fault = add_standby(state, request, chosen, *placed);
  } else if (protection.kind == Protect::local) {
    for (const Hop& hop : placed->booking->lsp().hops) {
      if (!fault && !state.peer(state.network().link(hop.link).from).router) {
        fault = add_bypass(state, hop, chosen, *placed);
      }
    }
  }
  return fault ? tl::unexpected(std::move(*fault)) : std::move(placed);
}

Placing place_pair(State& state, const Request& request, const Path& path, const std::vector<LinkId>& avoided) {
  std::optional<Lift> lifted(std::in_place, state, path_of(partner_record(state, request)));
  const auto chosen = choose_hops(state, request, path, Leaves::all, avoided, Protect::path);
  lifted.reset();
  return chosen.and_then([&](const Chosen& it) { return place_protected(state, request, path, it); });
}

Placing place_anew(State& state, const Request& request, const Path& path, Leaves leaves,
                   const std::vector<LinkId>& avoided) {
  const Protection& protection = request.options.protection;
  if (protection.is_bypass()) {
    return place_alone(state, request, path, leaves, joined(avoided, conflicts_of_bypass(state, request)));
  }
  if (protection.role == Protection::Role::standby) {
    return place_alone(state, request, path, leaves, joined(avoided, barred_to_standby(state, request)));
  }
  if (protection.kind == Protect::path) {
    return place_beside_standby(state, request, path, avoided);
  }
  if (protection.kind == Protect::none) {
    return place_alone(state, request, path, leaves, avoided);
  }
  return choose_hops(state, request, path, leaves, avoided, Protect::local).and_then([&](const Chosen& it) {
    return place_protected(state, request, path, it);
  });
}

}  // namespace gmpls::pce
