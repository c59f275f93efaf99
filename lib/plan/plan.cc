#include "lib/plan/plan.h"

#include <algorithm>
#include <bitset>

#include <boost/container/small_vector.hpp>
#include <fmt/core.h>

#include "lib/labels/binding.h"

namespace gmpls {
namespace {

constexpr const char* misses_an_egress = "the route does not reach every egress";
constexpr const char* bad_bypass = "a bypass must pass no node twice, and have no label on its last hop";

std::string unreached_link(const Network& network, LinkId link) {
  return fmt::format("the route does not lead to the link {}", network.describe(link));
}

bool is_bad_bypass(const Network& network, const Lsp& lsp) {
  return lsp.bypass_of && (lsp.hops.back().depth > 0 || has_loop(network, lsp));
}

std::optional<std::string> point_to_point_fault(const Network& network, const Lsp& lsp) {
  boost::container::small_vector<Depth, 128> depths;
  NodeId reached = lsp.from;
  for (const Hop& hop : lsp.hops) {
    const Link& link = network.link(hop.link);
    if (link.from != reached) {
      return unreached_link(network, hop.link);
    }
    reached = link.to;
    depths.push_back(hop.depth);
  }
  if (reached != lsp.to.front()) {
    return misses_an_egress;
  }
  if (is_bad_bypass(network, lsp)) {
    return bad_bypass;
  }
  Rules rules = network.rules;
  rules.php = rules.php || lsp.bypass_of;
  return depths_fault({depths.data(), depths.size()}, rules);
}

std::optional<std::string> tree_shape_fault(const Network& network, const Lsp& lsp) {
  if (has_loop(network, lsp)) {
    return "the tree reaches a node twice";
  }
  const auto feeds = feeding_hops(network, lsp);
  std::size_t deliveries = 0;
  for (std::size_t hop = 0; hop < lsp.hops.size(); ++hop) {
    if (network.link(lsp.hops[hop].link).from != lsp.from && !feeds[hop]) {
      return unreached_link(network, lsp.hops[hop].link);
    }
    deliveries += delivers(network, lsp, hop) ? 1 : 0;
  }
  if (deliveries != lsp.to.size()) {
    return misses_an_egress;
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
  if (lsp.hops.empty() || lsp.to.empty()) {
    return "the LSP has no route";
  }
  for (const Hop& hop : lsp.hops) {
    if (raw(hop.link) >= network.link_count()) {
      return fmt::format("there is no link {}", raw(hop.link));
    }
  }
  if (lsp.to.size() == 1) {
    return point_to_point_fault(network, lsp);
  }
  if (auto fault = tree_shape_fault(network, lsp)) {
    return fault;
  }
  if (is_bad_bypass(network, lsp)) {
    return bad_bypass;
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

bool has_loop(const Network& network, const Lsp& lsp) { return has_loop(network, lsp.from, lsp.hops); }

bool has_loop(const Network& network, NodeId from, std::span<const Hop> hops) {
  // Nodes of a large network may share a bit, so a bit that is set only says where to look.
  std::bitset<2048> seen;
  seen[raw(from) % seen.size()] = true;
  const auto end_of = [&](const Hop& hop) { return network.link(hop.link).to; };
  for (auto hop = hops.begin(); hop != hops.end(); ++hop) {
    const NodeId node = end_of(*hop);
    if (seen[raw(node) % seen.size()] && (node == from || std::ranges::find(hops.begin(), hop, node, end_of) != hop)) {
      return true;
    }
    seen[raw(node) % seen.size()] = true;
  }
  return false;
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
  found.reserve(lsp.hops.size());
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
  route.reserve(lsp.hops.size());
  for (const std::size_t hop : hops_to(network, lsp, egress)) {
    route.push_back(lsp.hops[hop].link);
  }
  return route;
}

void flatten(const Network& network, Lsp& lsp) {
  const Depth last = lsp.bypass_of ? Depth{0} : network.rules.last_hop_depth();
  if (lsp.to.size() == 1) {
    for (Hop& hop : lsp.hops) {
      hop.depth = &hop == &lsp.hops.back() ? last : Depth{1};
    }
    return;
  }
  const auto onward = onward_counts(feeding_hops(network, lsp));
  for (std::size_t hop = 0; hop < lsp.hops.size(); ++hop) {
    lsp.hops[hop].depth = onward[hop] == 0 ? last : Depth{1};
  }
}

}  // namespace gmpls
