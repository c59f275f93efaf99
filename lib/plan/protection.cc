#include "lib/plan/protection.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/plan/routing.h"

namespace gmpls {
namespace {

Route route_round(const Network& network, const RiskMap& risks, LinkId fibre, std::span<const Risk> avoided,
                  const std::function<bool(LinkId)>& usable) {
  std::vector<LinkId> barred;
  for (const Risk risk : avoided) {
    risks.add_fibres(risk, barred);
  }
  std::ranges::sort(barred);
  return shortest_route(network, network.link(fibre).from, network.link(fibre).to,
                        [&](LinkId link) { return !std::ranges::binary_search(barred, link) && usable(link); });
}

}  // namespace

Route links_of(std::span<const Hop> hops) {
  Route route(hops.size());
  std::ranges::transform(hops, route.begin(), &Hop::link);
  return route;
}

std::vector<Hop> flat_hops(const Route& route, Depth last) {
  std::vector<Hop> hops;
  hops.reserve(route.size());
  for (const LinkId link : route) {
    hops.push_back({link, hops.size() + 1 == route.size() ? last : Depth{1}});
  }
  return hops;
}

Depth height_of(std::span<const Hop> hops) { return hops.empty() ? 0 : std::ranges::max(hops, {}, &Hop::depth).depth; }

Lsp lsp_of(const Demand& demand, const Assignment& assignment) {
  return {.name = demand.name,
          .from = demand.from,
          .to = demand.to,
          .bandwidth = demand.bandwidth,
          .hops = assignment.hops,
          .sharing = assignment.sharing,
          .pinned = !demand.route.empty(),
          .max_delay = demand.max_delay,
          .protect = demand.protection(),
          .disjoint = demand.disjoint,
          .standby = demand.protect == Protect::path ? assignment.standby : std::vector<Hop>()};
}

Lsp standby_of(const Lsp& lsp) {
  return {lsp.name, lsp.from, lsp.to, lsp.bandwidth, lsp.standby, lsp.sharing, false, lsp.max_delay};
}

Demand standby_demand(Demand demand) {
  demand.route.clear();
  demand.protect.reset();
  return demand;
}

Lsp bypass_lsp(const Network& network, LinkId fibre, std::vector<Hop> hops, Sharing sharing) {
  return {.name = "bypass of " + network.describe(fibre),
          .from = network.link(fibre).from,
          .to = {network.link(fibre).to},
          .hops = std::move(hops),
          .sharing = sharing,
          .bypass_of = fibre};
}

Route shortest_bypass(const Network& network, const RiskMap& risks, LinkId fibre,
                      const std::function<bool(LinkId)>& usable) {
  return route_round(network, risks, fibre, risks_of(network, {&fibre, 1}), usable);
}

std::string no_bypass_reason(const Network& network, const RiskMap& risks, LinkId fibre,
                             const std::function<bool(LinkId)>& usable) {
  const std::vector<Risk> own = risks_of(network, {&fibre, 1});
  const std::string link = describe(network, own.front());
  if (route_round(network, risks, fibre, {own.data(), 1}, usable).empty()) {
    return fmt::format("{} has no bypass: nothing else joins its ends", link);
  }
  return fmt::format("{} has no bypass that is clear of {}", link, describe(network, std::span(own).subspan(1)));
}

Output backup_of(const Output& out, const Output& bypass) {
  Output backup = bypass;
  backup.push.insert(backup.push.end(), out.push.begin(), out.push.end());
  return backup;
}

IdVector<LinkId, LiveRepair> live_repairs(const Occupancy& live, std::span<const LinkId> down) {
  IdVector<LinkId, LiveRepair> repairs(live.network().link_count());
  const auto is_down = [&](const Hop& hop) { return std::ranges::find(down, hop.link) != down.end(); };
  for (const Lsp* bypass : live.bypasses()) {
    // One that ends beyond the next node serves only some of the fibre's traffic.
    if (bypass->to.front() == live.network().link(*bypass->bypass_of).to &&
        std::ranges::none_of(bypass->hops, is_down)) {
      std::optional<Depth>& height = repairs[*bypass->bypass_of].bypass_height;
      height = std::max(height.value_or(0), height_of(bypass->hops));
    }
  }
  for (const LinkId link : live.network().link_ids()) {
    repairs[link].protected_depth = live.protected_depth(link);
  }
  return repairs;
}

std::optional<std::string> routes_fault(const Problem& problem, RouteBounds& bounds, const Demand& demand,
                                        const Assignment& assignment) {
  if (auto fault = route_fault(problem, bounds, demand, assignment.hops); fault || demand.protect != Protect::path) {
    return fault;
  }
  const auto fault = route_fault(problem, bounds, standby_demand(demand), assignment.standby);
  return fault ? std::optional("for the standby, " + *fault) : std::nullopt;
}

void check_protection(const Network& network, const Demand& demand) {
  if (demand.protect != Protect::local) {
    return;
  }
  if (network.rules.label_space != LabelSpace::per_platform) {
    throw InputError(
        "local protection needs the label space per-platform, since a bypass brings packets in on another fibre");
  }
  if (demand.disjoint == Disjoint::node) {
    throw InputError("local protection guards links only; node-disjoint routes need path protection");
  }
}

}  // namespace gmpls
