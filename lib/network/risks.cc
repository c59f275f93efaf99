#include "lib/network/risks.h"

#include <algorithm>

#include <fmt/core.h>

namespace gmpls {
namespace {

template <typename Visit>
void for_each_risk(const Network& network, std::span<const LinkId> route, Disjoint disjoint, Visit visit) {
  for (std::size_t hop = 0; hop < route.size(); ++hop) {
    const Link& link = network.link(route[hop]);
    visit(Risk{Risk::Kind::link, raw(std::min(route[hop], opposite(route[hop])))});
    for (const std::uint32_t group : link.srlgs) {
      visit(Risk{Risk::Kind::group, group});
    }
    if (disjoint == Disjoint::node && hop > 0) {
      visit(Risk{Risk::Kind::node, raw(link.from)});
    }
  }
}

}  // namespace

std::vector<Risk> risks_of(const Network& network, std::span<const LinkId> route, Disjoint disjoint) {
  std::vector<Risk> risks;
  for_each_risk(network, route, disjoint, [&](Risk risk) { risks.push_back(risk); });
  std::ranges::sort(risks);
  risks.erase(std::ranges::unique(risks).begin(), risks.end());
  return risks;
}

std::optional<Risk> shared_risk(const Network& network, std::span<const LinkId> one, std::span<const LinkId> other,
                                Disjoint disjoint) {
  const std::vector<Risk> risks = risks_of(network, one, disjoint);
  for (const Risk risk : risks_of(network, other, disjoint)) {
    if (std::ranges::binary_search(risks, risk)) {
      return risk;
    }
  }
  return std::nullopt;
}

std::string describe(const Network& network, Risk risk) {
  if (risk.kind == Risk::Kind::link) {
    const Link& link = network.link(LinkId{risk.id});
    return fmt::format("the link {}-{}", network.node(link.from).name, network.node(link.to).name);
  }
  if (risk.kind == Risk::Kind::node) {
    return "the node " + network.node(NodeId{risk.id}).name;
  }
  return fmt::format("the shared-risk group {}", risk.id);
}

std::string describe(const Network& network, std::span<const Risk> risks) {
  std::string text;
  for (std::size_t position = 0; position < risks.size(); ++position) {
    if (position > 0) {
      text += position + 1 == risks.size() ? " and " : ", ";
    }
    text += describe(network, risks[position]);
  }
  return text;
}

RiskMap::RiskMap(const Network& network) : network_(network) {
  for (const LinkId link : network.link_ids()) {
    for (const std::uint32_t group : network.link(link).srlgs) {
      groups_[group].push_back(link);
    }
  }
}

void RiskMap::add_fibres(Risk risk, std::vector<LinkId>& fibres) const {
  const auto add_link = [&](LinkId fibre) {
    fibres.push_back(fibre);
    fibres.push_back(opposite(fibre));
  };
  if (risk.kind == Risk::Kind::link) {
    add_link(LinkId{risk.id});
  } else if (risk.kind == Risk::Kind::node) {
    std::ranges::for_each(network_.out_links(NodeId{risk.id}), add_link);
  } else if (const auto group = groups_.find(risk.id); group != groups_.end()) {
    fibres.insert(fibres.end(), group->second.begin(), group->second.end());
  }
}

void RiskMap::add_conflicts(std::span<const LinkId> route, Disjoint disjoint, std::vector<LinkId>& fibres) const {
  for_each_risk(network_, route, disjoint, [&](Risk risk) { add_fibres(risk, fibres); });
}

}  // namespace gmpls
