#include "lib/pce/placing.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/pce/lifecycle.h"
#include "lib/pce/wavelengths.h"
#include "lib/plan/planning.h"
#include "lib/plan/routing.h"

namespace gmpls::pce {
namespace {

std::vector<LinkId> closed_to(const State& state, const LspSpec& spec) {
  std::vector<LinkId> links = state.unusable();
  for (const LinkId link : IdRange<LinkId>(spec.options.affinities ? state.network().link_count() : 0)) {
    if (!spec.options.affinities->admit(state.topology->port(link).groups)) {
      links.push_back(link);
    }
  }
  return links;
}

/// Of parallel fibres, the first that is usable and has room.
LinkId best_fibre(const State& state, const LspSpec& spec, NodeId from, NodeId to) {
  const std::vector<LinkId> fibres = state.network().links_between(from, to);
  if (fibres.empty()) {
    throw InputError(fmt::format("the route needs a link from {} to {}, and there is none",
                                 state.network().node(from).name, state.network().node(to).name));
  }
  const std::vector<LinkId> closed = fibres.size() > 1 ? closed_to(state, spec) : std::vector<LinkId>();
  const auto good = std::ranges::find_if(fibres, [&](LinkId link) {
    return state.occupancy->spare(link) >= spec.bandwidth && std::ranges::find(closed, link) == closed.end();
  });
  return good == fibres.end() ? fibres.front() : *good;
}

/// By the fewest hops that have room, and around the nodes that the route has been through.
void extend_loosely(const State& state, const LspSpec& spec, NodeId from, NodeId to, std::vector<Hop>& hops) {
  const Network& network = state.network();
  std::vector<LinkId> closed = closed_to(state, spec);
  for (const LinkId link : network.link_ids()) {
    const auto revisits = [&](const Hop& hop) { return network.link(hop.link).from == network.link(link).to; };
    if (state.occupancy->spare(link) < spec.bandwidth || std::ranges::any_of(hops, revisits)) {
      closed.push_back(link);
    }
  }
  HopCounts counts(network, closed);
  const auto& distance = counts.to(to);
  for (NodeId at = from; at != to; at = network.link(hops.back().link).to) {
    const auto links = network.out_links(at);
    const auto next = std::ranges::find_if(
        links, [&](LinkId link) { return counts.usable(link) && distance[network.link(link).to] < distance[at]; });
    if (next == links.end()) {
      throw InputError(fmt::format("no route with room leads from {} to the loose hop {}", network.node(from).name,
                                   network.node(to).name));
    }
    hops.push_back({*next});
  }
}

std::optional<std::string> closed_hop(const State& state, const Lsp& lsp, const LspSpec& spec) {
  const Network& network = state.network();
  for (const Hop& hop : lsp.hops) {
    const Link& link = network.link(hop.link);
    for (const NodeId node : {link.from, link.to}) {
      if (const Peer& peer = state.peer(node); !peer.ready && !peer.router) {
        return state.absence(peer.config.name);
      }
    }
    if (state.link_state(hop.link) == LinkState::down) {
      return fmt::format("the link {} is down", network.describe(hop.link));
    }
    if (spec.options.affinities && !spec.options.affinities->admit(state.topology->port(hop.link).groups)) {
      return fmt::format("the link {} is not in the groups that the LSP asks for", network.describe(hop.link));
    }
  }
  return std::nullopt;
}

Problem problem_for(State& state, const LspSpec& spec) {
  const Network& network = state.network();
  Problem problem{*state.occupancy, {{spec.name, network.node_named(spec.ingress), {}, spec.bandwidth}}};
  Demand& demand = problem.demands.front();
  for (const std::string& egress : spec.egresses) {
    demand.to.push_back(network.node_named(egress));
  }
  problem.unusable = closed_to(state, spec);
  const auto pinned = spec.pinned ? state.topology->lsp_of(spec) : std::nullopt;
  if (spec.pinned && !pinned) {
    throw InputError("a link of its route is no longer in the network");
  }
  if (pinned) {
    demand.route.push_back(demand.from);
    for (const Hop& hop : pinned->hops) {
      const Link& link = network.link(hop.link);
      demand.route.push_back(link.to);
      std::ranges::copy_if(network.links_between(link.from, link.to), std::back_inserter(problem.unusable),
                           [&](LinkId parallel) { return parallel != hop.link; });
    }
  }
  return problem;
}

}  // namespace

std::vector<Hop> resolve_route(const State& state, const LspSpec& spec, const std::vector<std::string>& route) {
  const Network& network = state.network();
  std::vector<Hop> hops;
  NodeId at = network.node_named(spec.ingress);
  for (const std::string& item : route) {
    const bool named = network.find_node(item).has_value();
    const auto interface = named ? std::nullopt : parse_interface(item);
    if (&item == &route.front() && item == spec.ingress) {
      continue;
    }
    if (interface) {
      const auto link = state.topology->arriving_at(*interface);
      if (!link || network.link(*link).from != at) {
        throw InputError(fmt::format("no link from {} arrives at {}", network.node(at).name, item));
      }
      hops.push_back({*link});
    } else if (!named && item.starts_with('~')) {
      extend_loosely(state, spec, at, network.node_named(item.substr(1)), hops);
    } else {
      hops.push_back({best_fibre(state, spec, at, network.node_named(item))});
    }
    at = hops.empty() ? at : network.link(hops.back().link).to;
  }
  return hops;
}

tl::expected<Placed, std::string> place_exactly(State& state, Lsp lsp, LspSpec spec) {
  if (auto why = closed_hop(state, lsp, spec)) {
    return tl::unexpected(std::move(*why));
  }
  if (lsp.hops.size() > LspSpec::max_hops) {
    return tl::unexpected(fmt::format("a route may have at most {} hops", LspSpec::max_hops));
  }
  if (spec.options.wavelength) {
    return place_wavelength(state, std::move(lsp), std::move(spec));
  }
  const Network& network = state.network();
  const auto at_router = [&](const Hop& hop) { return state.peer(network.link(hop.link).to).router; };
  const auto plain_link = [&](const Hop& hop) { return !state.topology->port(hop.link).abilities.private_objects; };
  const bool crosses_router = std::ranges::any_of(lsp.hops, at_router);
  // Depths cannot be signalled past a router that is sent standard objects only.
  if (crosses_router || (spec.install == Install::signal && std::ranges::any_of(lsp.hops, plain_link))) {
    flatten(network, lsp);
    lsp.sharing = Sharing::shared;
  }
  state.topology->describe(lsp, spec);
  if (state.peer(lsp.from).router || (crosses_router && spec.install == Install::push)) {
    return tl::unexpected<std::string>("an ordinary router can neither start an LSP for the PCE nor be pushed entries");
  }
  auto placement = state.occupancy->place(lsp);
  if (!placement) {
    return tl::unexpected(std::move(placement.error()));
  }
  return Placed{std::move(spec), std::move(*placement)};
}

tl::expected<Placed, std::string> place_anew(State& state, const LspSpec& spec, const std::string& method,
                                             Record* old) {
  const Problem problem = problem_for(state, spec);
  const auto pinned = spec.pinned ? state.topology->lsp_of(spec) : std::nullopt;
  if (auto why = pinned ? closed_hop(state, *pinned, spec) : std::nullopt) {
    return tl::unexpected(std::move(*why));
  }
  const Demand& demand = problem.demands.front();
  for (const NodeId end : {demand.from, demand.to.front()}) {
    if (const Peer& peer = state.peer(end); !peer.ready && !peer.router) {
      return tl::unexpected(state.absence(peer.config.name));
    }
  }
  if (spec.options.wavelength) {
    auto lsp = pinned ? *pinned : route_wavelength(state, spec, problem.unusable);
    return lsp ? place_exactly(state, std::move(*lsp), spec) : tl::unexpected(std::move(lsp.error()));
  }
  const std::string& chosen = !method.empty() ? method : spec.sharing == Sharing::own ? "swap" : state.settings.method;
  state.registry.method(chosen);
  check_demand(state.network(), demand);
  if (old != nullptr) {
    old->placement = {};
  }
  tl::expected<Plan, std::string> plan;
  try {
    plan = make_plan(state.registry, chosen, problem);
  } catch (const InputError& error) {
    plan = tl::unexpected<std::string>(error.what());
  }
  if (old != nullptr) {
    book(state, *old);
  }
  if (!plan || plan->lsps.empty()) {
    return tl::unexpected(plan ? plan->blocked.front().reason : plan.error());
  }
  return place_exactly(state, std::move(plan->lsps.front()), spec);
}

tl::expected<Placed, std::string> place_by_priority(State& state, Record& winner, std::uint8_t setup_priority,
                                                    const std::function<tl::expected<Placed, std::string>()>& place) {
  auto placed = place();
  if (placed || setup_priority == lowest_priority) {
    return placed;
  }
  std::vector<Record*> weaker;
  for (auto& [name, record] : state.records) {
    if (&record != &winner && record.placement && !record.busy && !record.next && !record.deleting &&
        record.spec.options.holding_priority > setup_priority && state.is_ready(record.spec.ingress)) {
      weaker.push_back(&record);
    }
  }
  // The weakest give way first, and a stronger class only if that is not enough.
  std::ranges::stable_sort(weaker, {}, [](const Record* record) { return record->spec.options.holding_priority; });
  auto first_lifted = weaker.end();
  while (!placed && first_lifted != weaker.begin()) {
    const std::uint8_t priority = first_lifted[-1]->spec.options.holding_priority;
    for (; first_lifted != weaker.begin() && first_lifted[-1]->spec.options.holding_priority == priority;) {
      (*--first_lifted)->placement = {};
    }
    placed = place();
  }
  for (Record* record : std::span(first_lifted, weaker.end())) {
    book(state, *record);
    if (!record->placement && placed) {
      record->pre_empted_by = placed->spec.name;
      ++winner.blockers;
      state.unbooked.erase(record->spec.name);
      mark_broken(state, *record, "pre-empted by " + placed->spec.name);
    }
  }
  return placed;
}

}  // namespace gmpls::pce
