#include "lib/pce/placing.h"

#include <algorithm>
#include <deque>
#include <utility>

#include <fmt/core.h>

#include "lib/pce/companions.h"
#include "lib/pce/health.h"
#include "lib/pce/routes.h"
#include "lib/plan/protection.h"
#include "lib/plan/routing.h"

namespace gmpls::pce {
namespace {

using Choice = tl::expected<Chosen, Failure>;

constexpr std::size_t most_searches = 64;

Failure unsupported(std::string what) { return {Cause::unsupported, "", std::move(what)}; }

Failure all_refused() { return {Cause::refused, "", "nodes have refused every route that has room"}; }

/// A switch of the first release neither passes alarms on nor knows a bypass.
std::optional<Failure> too_old_to_protect(const State& state, const Lsp& lsp) {
  for (const Hop& hop : lsp.hops) {
    for (const NodeId node : {lsp.from, state.network().link(hop.link).to}) {
      if (const Peer& peer = state.peer(node); peer.revision < control::Revision::instances) {
        return unsupported(fmt::format("{} must be upgraded before it can take a protected LSP", peer.config.name));
      }
    }
  }
  return std::nullopt;
}

bool was_refused(const Path& path, const Lsp& lsp) {
  return path.setbacks && std::ranges::count(path.setbacks->refused, links_of(lsp)) > 0;
}

/// The shortest route for a bypass, with one label on each hop. No bound on distance applies to a bypass.
Choice choose_bypass(const State& state, const Request& request, const Demand& demand, const Closed& closed) {
  const Network& network = state.network();
  const NodeId merge_point = demand.to.front();
  const auto is_open = [&](LinkId link) { return !closed.has(link); };
  const auto has_room = [&](LinkId link) {
    const NodeId node = network.link(link).to;
    return is_open(link) && (node == merge_point || !state.books->packets.table(node).lack_of_room(link));
  };
  const auto on = [&](const Route& route) {
    Lsp lsp{demand.name, demand.from, demand.to, demand.bandwidth, flat_hops(route, 0)};
    state.te.mark_protection(request.options.protection, lsp);
    return Chosen{std::move(lsp)};
  };
  const Route shortest = shortest_route(network, demand.from, merge_point, is_open);
  if (shortest.empty()) {
    return tl::unexpected(Failure{Cause::no_room, "", "no other route leads round it"});
  }
  // Try the shortest route even through a full label table, since the bypass may share an entry there.
  const bool fits = state.books->packets.place(on(shortest)).has_value();
  const Route roomy = fits ? Route() : shortest_route(network, demand.from, merge_point, has_room);
  return on(roomy.empty() ? shortest : roomy);
}

Choice choose_best(State& state, const Request& request, const Demand& demand, const Closed& closed) {
  return request.options.protection.is_bypass() ? choose_bypass(state, request, demand, closed)
                                                : kind_of(request.options).choose(state, request, demand, closed);
}

/// The best route that no node has refused. To exclude a refused route, the search is repeated with each of its links
/// closed in turn, which excludes no other route (crankback, as in RFC 4920, with the PCE as the point of repair).
Choice choose_untried(State& state, const Request& request, const Path& path, const Demand& demand,
                      const Closed& closed) {
  Choice best = choose_best(state, request, demand, closed);
  if (!best || !was_refused(path, *best)) {
    return best;
  }
  std::deque<std::pair<Closed, Lsp>> refused{{closed, *best}};
  for (std::size_t searches = 0; demand.route.empty() && !refused.empty() && searches < most_searches;
       refused.pop_front()) {
    for (const Hop& hop : refused.front().second.hops) {
      Closed more_closed = refused.front().first;
      more_closed.avoided.push_back(hop.link);
      ++searches;
      Choice other = choose_best(state, request, demand, more_closed);
      if (other && !was_refused(path, *other)) {
        return other;
      }
      if (other) {
        refused.emplace_back(std::move(more_closed), std::move(*other));
      }
    }
  }
  return tl::unexpected(all_refused());
}

/// A tree with the leaves that can be reached, in the order in which they were asked for.
Choice choose_some_leaves(State& state, const Request& request, const Path& path, Demand demand, const Closed& closed,
                          Failure failure) {
  Choice best = tl::unexpected(std::move(failure));
  for (const NodeId leaf : std::exchange(demand.to, {})) {
    demand.to.push_back(leaf);
    if (Choice larger = choose_untried(state, request, path, demand, closed)) {
      best = std::move(larger);
    } else {
      demand.to.pop_back();
    }
  }
  return best;
}

}  // namespace

Choice choose_hops(State& state, const Request& request, const Path& path, Leaves leaves,
                   const std::vector<LinkId>& avoided, Protect protect) {
  const Network& network = state.network();
  const auto is_known = [&](const std::string& node) { return network.find_node(node).has_value(); };
  if (!std::ranges::all_of(request.egresses, is_known)) {
    return tl::unexpected(Failure{Cause::link_gone});
  }
  Demand demand = demand_for(network, request);
  demand.protect = protect;
  demand.disjoint = protect == Protect::path ? request.options.protection.disjoint : Disjoint::link;
  for (const NodeId end : {demand.from, demand.to.size() == 1 ? demand.to.front() : demand.from}) {
    if (!state.peer(end).is_available()) {
      return tl::unexpected(state.peer(end).away());
    }
  }
  const OwnRules rules(state, request);
  Closed closed = closed_to(state, request);
  closed.avoided.insert(closed.avoided.end(), avoided.begin(), avoided.end());
  if (!request.route.empty()) {
    auto given = state.te.lsp_of(control::spec_for(request));
    if (auto why = given ? closure(state, request, *given) : Failure{Cause::link_gone}) {
      return tl::unexpected(std::move(*why));
    }
    demand.route.push_back(demand.from);
    for (const Hop& hop : given->hops) {
      const Link& link = network.link(hop.link);
      demand.route.push_back(link.to);
      std::ranges::copy_if(network.links_between(link.from, link.to), std::back_inserter(closed.avoided),
                           [&](LinkId parallel) { return parallel != hop.link; });
    }
    if (request.depths_given || request.options.protection.is_bypass()) {
      RouteBounds bounds(network);
      if (auto fault = bound_fault(bounds, demand, given->hops)) {
        return tl::unexpected(unsupported(std::move(*fault)));
      }
      return was_refused(path, *given) ? tl::unexpected(all_refused()) : Choice(Chosen{std::move(*given)});
    }
  }
  // Choose as if the LSP's present instances held nothing. The result must still fit beside them when it is booked.
  const Lift lifted(state, path);
  Choice chosen = choose_untried(state, request, path, demand, closed);
  if (!chosen && demand.to.size() > 1 && leaves == Leaves::as_many_as_can_be) {
    return choose_some_leaves(state, request, path, std::move(demand), closed, std::move(chosen.error()));
  }
  return chosen;
}

void Lift::add(const Path& path) {
  for (const auto& instance : path.instances) {
    if (instance->booking) {
      instance->booking.reset();
      lifted_.push_back(instance.get());
    }
  }
}

Lift::~Lift() {
  for (Instance* instance : lifted_) {
    enter_in_books(state_, *instance);
  }
}

Placing place_exactly(State& state, const Request& request, const Path& path, Lsp lsp) {
  if (auto why = closure(state, request, lsp)) {
    return tl::unexpected(std::move(*why));
  }
  if (lsp.hops.size() > LspSpec::max_hops) {
    return tl::unexpected(unsupported(fmt::format("a route may have at most {} hops", LspSpec::max_hops)));
  }
  const Network& network = state.network();
  const Instance* current = path.current();
  LspSpec spec = control::spec_for(request);
  if (current != nullptr) {
    spec.install = current->spec.install;
    spec.endpoint = current->spec.endpoint;
  }
  lsp.bandwidth = request.bandwidth;
  lsp.pinned = spec.pinned;
  const Protection& protection = request.options.protection;
  state.te.mark_protection(protection, lsp);
  if (auto why = protection == Protection() ? std::nullopt : too_old_to_protect(state, lsp)) {
    return tl::unexpected(std::move(*why));
  }
  if (protection.kind == Protect::path && protection.role == Protection::Role::working && state.settings.revert_after) {
    spec.revert_after = std::chrono::ceil<std::chrono::milliseconds>(*state.settings.revert_after);
  }
  const auto at_router = [&](const Hop& hop) { return state.peer(network.link(hop.link).to).router; };
  const auto plain_link = [&](const Hop& hop) { return !state.te.port(hop.link).abilities.private_objects; };
  const bool crosses_router = std::ranges::any_of(lsp.hops, at_router);
  if (protection.role == Protection::Role::bypass && current == nullptr) {
    spec.install = crosses_router ? Install::signal : Install::push;
  }
  // Depths cannot be signalled past a router that is sent standard objects only.
  if (crosses_router || (spec.install == Install::signal && std::ranges::any_of(lsp.hops, plain_link))) {
    flatten(network, lsp);
    lsp.sharing = Sharing::shared;
  }
  // An entry that only pops does not know the label beneath, so it could not protect the next node.
  if (protection.kind == Protect::local && protection.disjoint == Disjoint::node && spec.install == Install::signal &&
      !request.depths_given) {
    flatten(network, lsp);
  }
  state.te.describe(lsp, spec);
  if (state.peer(lsp.from).router || (crosses_router && spec.install == Install::push)) {
    return tl::unexpected(unsupported("an ordinary router can neither start an LSP for the PCE nor be pushed entries"));
  }
  if (current != nullptr && spec.install != current->spec.install) {
    return tl::unexpected(unsupported("its new route loops, and a signalled LSP cannot become a pushed one"));
  }
  auto booking = kind_of(spec.options).book(*state.books, lsp, spec.options);
  if (!booking) {
    return tl::unexpected(std::move(booking.error()));
  }
  return Placed{std::move(spec), std::move(*booking)};
}

Placing place_at_home(State& state, const Request& request, const Path& path) {
  auto lsp = home_lsp(state, request, path);
  return lsp ? place_exactly(state, request, path, std::move(*lsp)) : tl::unexpected(Failure{Cause::link_gone});
}

Placing place_alone(State& state, const Request& request, const Path& path, Leaves leaves,
                    const std::vector<LinkId>& avoided) {
  Choice chosen = choose_hops(state, request, path, leaves, avoided, Protect::none);
  if (!chosen) {
    return tl::unexpected(std::move(chosen.error()));
  }
  return place_exactly(state, request, path, std::move(*chosen));
}

}  // namespace gmpls::pce
