#include "lib/plan/plan.h"

#include <algorithm>

#include <fmt/core.h>

#include "lib/labels/binding.h"

namespace gmpls {
namespace {

std::optional<std::string> shape_fault(const Network& network, const Lsp& lsp) {
  if (lsp.hops.empty() || lsp.to.empty()) {
    return "the LSP has no route";
  }
  for (const Hop& hop : lsp.hops) {
    if (raw(hop.link) >= network.link_count()) {
      return fmt::format("there is no link {}", raw(hop.link));
    }
  }
  const bool tree = lsp.to.size() > 1;
  if (tree && has_loop(network, lsp)) {
    return "the tree reaches a node twice";
  }
  const auto feeds = feeding_hops(network, lsp);
  std::size_t deliveries = 0;
  for (std::size_t hop = 0; hop < lsp.hops.size(); ++hop) {
    const bool first = network.link(lsp.hops[hop].link).from == lsp.from && (tree || hop == 0);
    if (!first && (!feeds[hop] || (!tree && *feeds[hop] + 1 != hop))) {
      return fmt::format("the route does not lead to the link {}", network.describe(lsp.hops[hop].link));
    }
    deliveries += delivers(network, lsp, hop) ? 1 : 0;
  }
  if (deliveries != lsp.to.size()) {
    return "the route does not reach every egress";
  }
  return std::nullopt;
}

std::vector<std::size_t> onward_counts(const std::vector<std::optional<std::size_t>>& feeds) {
  std::vector<std::size_t> onward(feeds.size());
  for (const auto& feed : feeds) {
    if (feed) {
      ++onward[*feed];
    }
  }
  return onward;
}

}  // namespace

std::vector<std::optional<std::size_t>> feeding_hops(const Network& network, const Lsp& lsp) {
  std::vector<std::optional<std::size_t>> feeds(lsp.hops.size());
  for (std::size_t hop = 0; hop < lsp.hops.size(); ++hop) {
    const NodeId start = network.link(lsp.hops[hop].link).from;
    for (std::size_t earlier = hop; earlier-- > 0 && !feeds[hop];) {
      if (network.link(lsp.hops[earlier].link).to == start) {
        feeds[hop] = earlier;
      }
    }
  }
  return feeds;
}

bool delivers(const Network& network, const Lsp& lsp, std::size_t hop) {
  if (lsp.to.size() == 1 && hop + 1 != lsp.hops.size()) {
    return false;
  }
  return std::ranges::find(lsp.to, network.link(lsp.hops[hop].link).to) != lsp.to.end();
}

std::optional<std::string> lsp_fault(const Network& network, const Lsp& lsp) {
  if (auto fault = shape_fault(network, lsp)) {
    return fault;
  }
  if (lsp.bypass_of && (lsp.hops.back().depth > 0 || has_loop(network, lsp))) {
    return "a bypass must pass no node twice, and have no label on its last hop";
  }
  const auto onward = onward_counts(feeding_hops(network, lsp));
  for (const auto& piece : pieces(network, lsp)) {
    const bool ends = onward[piece.back()] == 0;
    if (ends && !delivers(network, lsp, piece.back())) {
      return fmt::format("the branch over {} leads to no leaf", network.describe(lsp.hops[piece.back()].link));
    }
    std::vector<Depth> depths;
    depths.reserve(piece.size());
    for (const std::size_t hop : piece) {
      depths.push_back(lsp.hops[hop].depth);
    }
    Rules rules = network.rules;
    rules.php = (rules.php || lsp.bypass_of) && ends;
    if (auto fault = depths_fault(depths, rules)) {
      return fault;
    }
  }
  return std::nullopt;
}

bool has_loop(const Network& network, const Lsp& lsp) {
  std::vector<NodeId> nodes{lsp.from};
  for (const Hop& hop : lsp.hops) {
    nodes.push_back(network.link(hop.link).to);
  }
  std::ranges::sort(nodes);
  return std::ranges::adjacent_find(nodes) != nodes.end();
}

std::vector<std::vector<std::size_t>> pieces(const Network& network, const Lsp& lsp) {
  const auto feeds = feeding_hops(network, lsp);
  const auto onward = onward_counts(feeds);
  std::vector<std::vector<std::size_t>> found;
  std::vector<std::size_t> piece_of(lsp.hops.size());
  for (std::size_t hop = 0; hop < lsp.hops.size(); ++hop) {
    if (feeds[hop] && onward[*feeds[hop]] == 1 && !delivers(network, lsp, *feeds[hop])) {
      piece_of[hop] = piece_of[*feeds[hop]];
    } else {
      piece_of[hop] = found.size();
      found.emplace_back();
    }
    found[piece_of[hop]].push_back(hop);
  }
  return found;
}

std::vector<std::size_t> hops_to(const Network& network, const Lsp& lsp, NodeId egress) {
  std::vector<std::size_t> found;
  NodeId node = egress;
  for (std::size_t hop = lsp.hops.size(); hop-- > 0;) {
    if (const Link& link = network.link(lsp.hops[hop].link); link.to == node) {
      found.push_back(hop);
      node = link.from;
    }
  }
  std::ranges::reverse(found);
  return found;
}

Route route_to(const Network& network, const Lsp& lsp, NodeId egress) {
  Route route;
  for (const std::size_t hop : hops_to(network, lsp, egress)) {
    route.push_back(lsp.hops[hop].link);
  }
  return route;
}

void flatten(const Network& network, Lsp& lsp) {
  const auto onward = onward_counts(feeding_hops(network, lsp));
  const Depth last = lsp.bypass_of ? Depth{0} : network.rules.last_hop_depth();
  for (std::size_t hop = 0; hop < lsp.hops.size(); ++hop) {
    lsp.hops[hop].depth = onward[hop] == 0 ? last : Depth{1};
  }
}

}  // namespace gmpls
