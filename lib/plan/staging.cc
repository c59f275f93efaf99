#include "lib/plan/staging.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace gmpls {

Staging::Staging(const Problem& problem, std::span<const Lsp> offered)
    : problem_(problem), network_(problem.network()) {
  for (const Lsp& bypass : offered) {
    if (bypass.bypass_of && raw(*bypass.bypass_of) < network_.link_count()) {
      offered_.emplace(*bypass.bypass_of, bypass_lsp(network_, *bypass.bypass_of, bypass.hops, bypass.sharing));
    }
  }
}

tl::expected<const Staging::Staged*, std::string> Staging::place(const Lsp& lsp) {
  if (lsp.protect != Protect::none && lsp.to.size() > 1) {
    return tl::unexpected(std::string(unprotectable_tree));
  }
  if (lsp.protect == Protect::local && !risks_) {
    risks_.emplace(network_);
    live_ = live_repairs(problem_.live, problem_.unusable);
  }
  auto working = problem_.live.place(lsp);
  if (!working) {
    return tl::unexpected(std::move(working.error()));
  }
  auto standby = lsp.protect == Protect::path ? place_standby(lsp) : Occupancy::Placement();
  if (!standby) {
    return tl::unexpected(std::move(standby.error()));
  }
  lsps_.push_back({std::move(*working), std::move(*standby)});
  newest_bypasses_.clear();
  if (auto refusal = lsp.protect == Protect::local ? place_bypasses(lsp) : std::nullopt) {
    take_back();
    return tl::unexpected(std::move(*refusal));
  }
  return &lsps_.back();
}

void Staging::take_back() {
  lsps_.pop_back();
  for (const LinkId fibre : std::exchange(newest_bypasses_, {})) {
    bypasses_.erase(fibre);
  }
}

tl::expected<const Staging::Staged*, std::string> Staging::place_afresh(Routing& routing, Router& router,
                                                                        const Demand& demand) {
  const auto place_found = [&](const Lsp& lsp) { return place(lsp); };
  const auto lsp = routing.find(router, demand);
  auto staged = lsp.and_then(place_found);
  if (lsp && !staged && lsp->protect != Protect::none) {
    const auto has_room = [&](LinkId link) {
      const NodeId node = network_.link(link).to;
      return node == demand.to.front() || !problem_.live.table(node).lack_of_room(link);
    };
    if (auto second = routing.find(router, demand, has_room).and_then(place_found)) {
      staged = std::move(second);
    }
  }
  if (staged) {
    routing.reserve((*staged)->working.lsp());
  }
  return staged;
}

std::vector<Lsp> Staging::bypass_lsps() const {
  std::vector<Lsp> lsps;
  lsps.reserve(bypasses_.size());
  for (const auto& [fibre, placement] : bypasses_) {
    lsps.push_back(placement.lsp());
  }
  return lsps;
}

std::size_t Staging::max_stack(const Lsp& lsp) const {
  std::size_t deepest = height_of(lsp.standby);
  for (const Hop& hop : lsp.hops) {
    const std::size_t repair = lsp.protect == Protect::local ? bypass_height(hop.link).value_or(0) : 0;
    deepest = std::max(deepest, hop.depth + repair);
  }
  return deepest;
}

tl::expected<Occupancy::Placement, std::string> Staging::place_standby(const Lsp& lsp) {
  if (lsp.standby.empty()) {
    return tl::unexpected(std::string("the method gave the LSP no standby"));
  }
  auto standby = problem_.live.place(standby_of(lsp));
  if (!standby) {
    return tl::unexpected("for the standby, " + standby.error());
  }
  if (const auto risk = shared_risk(network_, links_of(lsp.hops), links_of(lsp.standby), lsp.disjoint)) {
    return tl::unexpected(fmt::format("the standby shares {} with the working path", describe(network_, *risk)));
  }
  return standby;
}

std::optional<std::string> Staging::place_bypasses(const Lsp& lsp) {
  for (const Hop& hop : lsp.hops) {
    std::size_t beneath = hop.depth;
    if (!bypass_height(hop.link)) {
      const auto offered = offered_.find(hop.link);
      auto bypass = offered == offered_.end() ? place_shortest(hop.link, lsp.sharing) : place_offered(offered->second);
      if (!bypass) {
        return std::move(bypass.error());
      }
      bypasses_.emplace(hop.link, std::move(*bypass));
      newest_bypasses_.push_back(hop.link);
      // The live LSPs on the fibre will take it too.
      beneath = std::max<std::size_t>(beneath, live_[hop.link].protected_depth);
    }
    if (const std::size_t depth = beneath + bypass_height(hop.link).value_or(0); depth > network_.rules.stack_limit()) {
      return fmt::format("on the bypass of {}, a stack of {} is over the limit of {}", network_.describe(hop.link),
                         depth, network_.rules.stack_limit());
    }
  }
  return std::nullopt;
}

tl::expected<Occupancy::Placement, std::string> Staging::place_offered(const Lsp& bypass) {
  auto placement = problem_.live.place(bypass);
  if (!placement) {
    return tl::unexpected(fmt::format("for the {}, {}", bypass.name, placement.error()));
  }
  const Route route = links_of(bypass.hops);
  if (const auto risk = shared_risk(network_, Route{*bypass.bypass_of}, route)) {
    return tl::unexpected(fmt::format("the {} shares {} with it", bypass.name, describe(network_, *risk)));
  }
  for (const LinkId link : route) {
    if (!is_open(link)) {
      return tl::unexpected(fmt::format("the {} may not cross the link {}", bypass.name, network_.describe(link)));
    }
  }
  return placement;
}

tl::expected<Occupancy::Placement, std::string> Staging::place_shortest(LinkId fibre, Sharing sharing) {
  const auto open = [&](LinkId link) { return is_open(link); };
  const Route shortest = shortest_bypass(network_, *risks_, fibre, open);
  if (shortest.empty()) {
    return tl::unexpected(no_bypass_reason(network_, *risks_, fibre, open));
  }
  auto placement = place_offered(bypass_lsp(network_, fibre, flat_hops(shortest, 0), sharing));
  if (placement) {
    return placement;
  }
  const Route roomy = shortest_bypass(network_, *risks_, fibre, [&](LinkId link) {
    const NodeId node = network_.link(link).to;
    return is_open(link) && (node == network_.link(fibre).to || !problem_.live.table(node).lack_of_room(link));
  });
  if (roomy.empty()) {
    return placement;
  }
  return place_offered(bypass_lsp(network_, fibre, flat_hops(roomy, 0), sharing));
}

std::optional<Depth> Staging::bypass_height(LinkId fibre) const {
  const auto own = bypasses_.find(fibre);
  return own == bypasses_.end() ? live_[fibre].bypass_height : height_of(own->second.lsp().hops);
}

bool Staging::is_open(LinkId link) const {
  return std::ranges::count(problem_.unusable, link) + std::ranges::count(problem_.avoided, link) == 0;
}

}  // namespace gmpls
