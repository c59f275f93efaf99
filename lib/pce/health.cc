#include "lib/pce/health.h"

#include <array>

#include "lib/pce/companions.h"
#include "lib/pce/cover.h"

namespace gmpls::pce {
namespace {

std::optional<Failure> darkness(const State& state, LinkId link) {
  if (!state.te.exists(link)) {
    return Failure{Cause::link_gone};
  }
  if (state.link_state(link) == LinkState::down) {
    return Failure{Cause::link_down, state.network().describe(link)};
  }
  return std::nullopt;
}

std::optional<Failure> damage_at(const State& state, const Instance& instance, std::size_t hop, LinkId link) {
  if (auto dark = darkness(state, link);
      dark && (dark->cause == Cause::link_gone || cover_of(state, instance, hop) == nullptr)) {
    return dark;
  }
  const std::string& node = state.network().node(state.network().link(link).to).name;
  const auto lost = instance.installer->lost_at();
  return std::ranges::find(lost, node) == lost.end() ? std::nullopt : std::optional(Failure{Cause::entry_lost, node});
}

std::optional<Failure> first_damage(const State& state, const Instance& instance) {
  if (instance.reported_down) {
    return *instance.reported_down;
  }
  for (std::size_t hop = 0; hop < instance.spec.route.size(); ++hop) {
    const auto link = state.te.arriving_at(instance.spec.route[hop].interface);
    if (auto damage = link ? damage_at(state, instance, hop, *link) : std::nullopt) {
      return damage;
    }
  }
  return std::nullopt;
}

/// The leaves that a partly broken tree still reaches.
std::vector<std::string> leaves_served(const State& state, const Instance& instance) {
  std::vector<std::string> served;
  if (!instance.booking || instance.reported_down) {
    return served;
  }
  const Network& network = state.network();
  const Lsp& tree = instance.booking->lsp();
  const auto feeders = feeding_hops(network, tree);
  std::vector<bool> lit(tree.hops.size());
  for (std::size_t hop = 0; hop < tree.hops.size(); ++hop) {
    lit[hop] = (!feeders[hop] || lit[*feeders[hop]]) && !damage_at(state, instance, hop, tree.hops[hop].link);
    if (lit[hop] && delivers(network, tree, hop)) {
      served.push_back(network.node(network.link(tree.hops[hop].link).to).name);
    }
  }
  return served;
}

bool is_home_dark(const State& state, const Path& path) {
  return std::ranges::any_of(path.home->route, [&](const RouteHop& hop) {
    const auto link = state.te.arriving_at(hop.interface);
    return link && state.link_state(*link) == LinkState::down;
  });
}

}  // namespace

std::vector<LinkId> links_of(const Lsp& lsp) {
  std::vector<LinkId> links;
  links.reserve(lsp.hops.size());
  std::ranges::transform(lsp.hops, std::back_inserter(links), &Hop::link);
  return links;
}

std::optional<Failure> obstacle(const State& state, const Lsp& lsp) {
  for (const Hop& hop : lsp.hops) {
    const Link& link = state.network().link(hop.link);
    for (const NodeId node : {link.from, link.to}) {
      if (!state.peer(node).is_available()) {
        return state.peer(node).away();
      }
    }
    if (auto dark = darkness(state, hop.link)) {
      return dark;
    }
  }
  return std::nullopt;
}

std::optional<Failure> exclusion(const State& state, const Request& request, LinkId link) {
  const auto& affinities = request.options.affinities;
  if (affinities && !affinities->admit(state.te.port(link).groups)) {
    return Failure{Cause::link_excluded, state.network().describe(link)};
  }
  if (state.drained.empty()) {
    return std::nullopt;
  }
  const std::string& from = state.network().node(state.network().link(link).from).name;
  const std::string& to = state.network().node(state.network().link(link).to).name;
  if (const Resource between = Resource::link(from, to); state.drained.contains(between)) {
    return Failure{Cause::drained, "the link " + to_string(between)};
  }
  // A drained node does not exclude the LSPs that start or end at it, since they have no way round it.
  for (const std::string& node : {from, to}) {
    if (state.drained.contains({node}) && node != request.ingress && std::ranges::count(request.egresses, node) == 0) {
      return Failure{Cause::drained, node};
    }
  }
  return std::nullopt;
}

std::optional<Failure> drained_end(const State& state, const Request& request) {
  for (const Resource& resource : state.drained) {
    if (resource.is_node() &&
        (resource.one == request.ingress || std::ranges::count(request.egresses, resource.one) > 0)) {
      return Failure{Cause::drained, resource.one};
    }
  }
  return std::nullopt;
}

std::optional<Failure> closure(const State& state, const Request& request, const Lsp& lsp) {
  // All the nodes of a network forward in the same way, simulated or in the kernel, so the ingress stands for them all.
  const NodeConfig& ingress = state.te.config(lsp.from);
  if (const auto lack = kind_fault(ingress.plane, lsp.to.size() > 1, static_cast<bool>(request.options.wavelength))) {
    return Failure{Cause::unsupported, "", "at " + ingress.name + ", " + *lack};
  }
  for (const Hop& hop : lsp.hops) {
    if (auto excluded = exclusion(state, request, hop.link)) {
      return excluded;
    }
  }
  return obstacle(state, lsp);
}

std::optional<Lsp> home_lsp(const State& state, const Request& request, const Path& path) {
  LspSpec spec = control::spec_for(request);
  spec.route = path.home->route;
  spec.sharing = path.home->sharing;
  return state.te.lsp_of(spec);
}

std::optional<Failure> home_obstacle(const State& state, const Request& request, const Path& path) {
  // This is the usual obstacle after a cut, and far cheaper to find than the others.
  if (is_home_dark(state, path)) {
    return Failure{Cause::link_down};
  }
  const auto lsp = home_lsp(state, request, path);
  if (auto why = lsp ? closure(state, request, *lsp) : Failure{Cause::link_gone}) {
    return why;
  }
  auto shared = conflict_with_partner(state, request, *lsp);
  // A working path and its standby may each be on the other's former route. The working path then returns first.
  if (const Record* partner = shared ? partner_record(state, request) : nullptr;
      partner != nullptr && is_standby(*partner) && partner->working.home) {
    const auto other = home_lsp(state, partner->request, partner->working);
    if (other && !closure(state, partner->request, *other) && !conflict(state, request, *lsp, *other)) {
      return std::nullopt;
    }
  }
  return shared;
}

Reach reach_of(const State& state, const Instance& instance) {
  Reach reach{.cause = first_damage(state, instance)};
  const std::vector<std::string>& wanted = instance.record.request.egresses;
  if (!reach.cause && instance.spec.egresses.size() == wanted.size()) {
    return reach;
  }
  const std::vector<std::string> served = reach.cause ? leaves_served(state, instance) : instance.spec.egresses;
  std::ranges::copy_if(wanted, std::back_inserter(reach.missing),
                       [&](const std::string& leaf) { return std::ranges::find(served, leaf) == served.end(); });
  return reach;
}

std::optional<Failure> breakage(const State& state, const Instance& instance) {
  Reach reach = reach_of(state, instance);
  return reach.missing.size() == instance.record.request.egresses.size() ? std::move(reach.cause) : std::nullopt;
}

std::optional<Failure> breach_at(const State& state, const Instance& instance, const Hop& hop) {
  const LspOptions& options = instance.spec.options;
  // A bypass reserves no bandwidth, so an LSP whose traffic is on one should move to a route of its own.
  if (auto dark = options.protection.kind == Protect::local ? darkness(state, hop.link) : std::nullopt) {
    return dark;
  }
  auto excluded = exclusion(state, instance.record.request, hop.link);
  return excluded ? excluded : kind_of(options).excess(*state.books, instance.booking->lsp(), hop);
}

std::optional<Failure> misalignment(const State& state, const Instance& instance) {
  if (!instance.booking) {
    return std::nullopt;
  }
  const Request& request = instance.record.request;
  // A restart in the middle of a change may leave an instance whose bandwidth is not the request's.
  if (!is_standby(instance.record)) {
    const bool is_outdated = !instance.record.errand && instance.spec.bandwidth != request.bandwidth;
    return is_outdated ? std::optional(Failure{Cause::outdated}) : std::nullopt;
  }
  if (auto shared = conflict_with_partner(state, request, instance.booking->lsp())) {
    return shared;
  }
  const bool is_up_to_date = control::brought_up_to_date(instance.spec, request) == instance.spec;
  return is_up_to_date ? std::nullopt : std::optional(Failure{Cause::outdated});
}

std::optional<Failure> breach(const State& state, const Instance& instance) {
  if (instance.booking) {
    for (const Hop& hop : instance.booking->lsp().hops) {
      if (auto why = breach_at(state, instance, hop)) {
        return why;
      }
    }
  }
  return misalignment(state, instance);
}

Condition condition_of(const State& state, const Record& record) {
  Condition own = path_condition(state, record);
  const bool may_be_on_standby = protection_of(record).kind == Protect::path && !is_standby(record) &&
                                 (own.kind == Condition::Kind::down || own.kind == Condition::Kind::pending);
  const Record* standby = may_be_on_standby ? partner_record(state, record.request) : nullptr;
  Condition other = standby != nullptr ? path_condition(state, *standby) : Condition();
  return other.kind == Condition::Kind::up ? other : own;
}

Condition path_condition(const State& state, const Record& record) {
  using enum Condition::Kind;
  const Path& path = record.working;
  Condition condition{.instance = path.current()};
  if (condition.instance != nullptr) {
    Reach reach = reach_of(state, *condition.instance);
    condition.kind = reach.missing.size() == record.request.egresses.size() ? down : partial;
    if (reach.missing.empty()) {
      condition.kind = up;
    } else {
      condition.reason = path.trouble ? *path.trouble : std::move(reach.cause);
      condition.missing = std::move(reach.missing);
    }
  } else {
    condition.instance = path.find(is_coming) != nullptr ? path.find(is_coming) : path.find(is_held);
    condition.kind = path.trouble ? down : pending;
    condition.reason = path.trouble.unboxed();
    if (const Peer& ingress = state.peers.at(record.request.ingress); !ingress.is_available()) {
      condition.reason = ingress.away();
    }
  }
  if (record.standing == Record::Standing::deleting) {
    condition.kind = deleting;
  }
  return condition;
}

std::string_view to_string(Condition::Kind kind) {
  constexpr auto names = std::to_array<std::string_view>({"pending", "up", "down", "deleting", "partial"});
  return names.at(raw(kind));
}

}  // namespace gmpls::pce
