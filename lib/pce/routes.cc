#include "lib/pce/routes.h"

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/pce/health.h"
#include "lib/plan/paths.h"

namespace gmpls::pce {
namespace {

/// Of parallel fibres, the first that is usable and has room.
LinkId best_fibre(const State& state, const Request& request, NodeId from, NodeId to) {
  std::vector<LinkId> fibres = state.network().links_between(from, to);
  std::erase_if(fibres, [&](LinkId link) { return !state.te.exists(link); });
  if (fibres.empty()) {
    throw InputError(fmt::format("the route needs a link from {} to {}, and there is none",
                                 state.network().node(from).name, state.network().node(to).name));
  }
  if (fibres.size() == 1) {
    return fibres.front();
  }
  const Closed closed = closed_to(state, request);
  const auto good = std::ranges::find_if(fibres, [&](LinkId link) {
    const Lsp hop{request.name, from, {to}, request.bandwidth, {{link, state.network().rules.last_hop_depth()}}};
    const bool has_room = request.options.wavelength
                              ? wavelength_labels().book(*state.books, hop, request.options).has_value()
                              : state.books->packets.spare(link) >= request.bandwidth;
    return has_room && !closed.has(link);
  });
  return good == fibres.end() ? fibres.front() : *good;
}

/// Expands a loose hop, avoiding the nodes that the route has already passed.
void extend_loosely(const State& state, const Request& request, NodeId from, NodeId to, std::vector<LinkId>& route) {
  const Network& network = state.network();
  auto [closed, avoided] = closed_to(state, request);
  closed.insert(closed.end(), avoided.begin(), avoided.end());
  for (const LinkId link : network.link_ids()) {
    const auto revisits = [&](LinkId hop) { return network.link(hop).from == network.link(link).to; };
    if (state.books->packets.spare(link) < request.bandwidth || std::ranges::any_of(route, revisits)) {
      closed.push_back(link);
    }
  }
  HopCounts counts(network, closed);
  const auto& distance = counts.to(to);
  for (NodeId at = from; at != to; at = network.link(route.back()).to) {
    const auto links = network.out_links(at);
    const auto next = std::ranges::find_if(
        links, [&](LinkId link) { return counts.usable(link) && distance[network.link(link).to] < distance[at]; });
    if (next == links.end()) {
      throw InputError(fmt::format("no route with room leads from {} to the loose hop {}", network.node(from).name,
                                   network.node(to).name));
    }
    route.push_back(*next);
  }
}

}  // namespace

std::vector<RouteHop> KnownNetwork::read(const Request& request, const std::vector<std::string>& items) const {
  const Network& network = state_.network();
  Demand demand = demand_for(network, request);
  std::vector<LinkId> links;
  NodeId at = demand.from;
  for (const std::string& item : items) {
    const bool named = network.find_node(item).has_value();
    const auto interface = named ? std::nullopt : parse_interface(item);
    if (&item == &items.front() && item == request.ingress) {
      continue;
    }
    if (interface) {
      const auto link = state_.te.arriving_at(*interface);
      if (!link || !state_.te.exists(*link) || network.link(*link).from != at) {
        throw InputError(fmt::format("no link from {} arrives at {}", network.node(at).name, item));
      }
      links.push_back(*link);
    } else if (!named && item.starts_with('~')) {
      extend_loosely(state_, request, at, network.node_named(item.substr(1)), links);
    } else {
      links.push_back(best_fibre(state_, request, at, network.node_named(item)));
    }
    at = links.empty() ? at : network.link(links.back()).to;
  }
  std::vector<RouteHop> route;
  if (!items.empty()) {
    demand.route.push_back(demand.from);
  }
  for (const LinkId link : links) {
    demand.route.push_back(network.link(link).to);
    route.push_back({state_.te.arrival(link)});
  }
  check_demand(network, demand);
  return route;
}

Closed closed_to(const State& state, const Request& request) {
  Closed closed{state.unusable()};
  if (request.options.affinities || !state.drained.empty()) {
    for (const LinkId link : state.network().link_ids()) {
      // A drained link is treated as down, so that the way round it does not count as a detour.
      if (const auto why = exclusion(state, request, link)) {
        (why->cause == Cause::drained ? closed.down : closed.avoided).push_back(link);
      }
    }
  }
  return closed;
}

Demand demand_for(const Network& network, const Request& request) {
  Demand demand{request.name, network.node_named(request.ingress), {}, request.bandwidth, {}, request.max_delay};
  for (const std::string& egress : request.egresses) {
    demand.to.push_back(network.node_named(egress));
  }
  return demand;
}

}  // namespace gmpls::pce
