#include "tests/unit/plan/scenario.h"

#include <map>
#include <random>
#include <sstream>

#include <gmock/gmock.h>

#include "plugins/builtin.h"

namespace gmpls::test {
namespace {

std::vector<std::string> words(std::string_view text) {
  std::istringstream stream{std::string(text)};
  return {std::istream_iterator<std::string>(stream), {}};
}

}  // namespace

Scenario::Scenario(std::string_view links, std::string_view routes) {
  options.iterations = 300;
  for (const std::string& word : words(links)) {
    for (std::size_t letter = 0; letter < word.size(); ++letter) {
      if (!network.find_node(word.substr(letter, 1))) {
        network.add_node({word.substr(letter, 1)});
      }
      if (letter > 0) {
        network.add_link_pair({node(word[letter - 1]), node(word[letter])});
      }
    }
  }
  for (const std::string& word : words(routes)) {
    Demand& demand = ask(word.front(), word.substr(word.size() - 1));
    for (const char letter : word) {
      demand.route.push_back(node(letter));
    }
  }
}

Demand& Scenario::ask(char from, std::string_view to, std::int64_t megabits, std::string name) {
  Demand& demand = demands.emplace_back(Demand{std::move(name), node(from), {}, mbps(megabits)});
  for (const char leaf : to) {
    demand.to.push_back(node(leaf));
  }
  return demand;
}

void Scenario::set_capacity(std::int64_t megabits) {
  for (const LinkId id : network.link_ids()) {
    network.link(id).capacity = mbps(megabits);
  }
}

Lsp Scenario::lsp(std::string_view route, std::string_view depths, std::int64_t megabits) const {
  Lsp made{std::string(route), node(route.front()), {node(route.back())}, mbps(megabits)};
  for (std::size_t hop = 0; hop < depths.size(); ++hop) {
    made.hops.push_back({link(route.substr(hop, 2)), static_cast<Depth>(depths[hop] - '0')});
  }
  return made;
}

std::string Scenario::route_of(const Lsp& lsp) const {
  std::string route = network.node(lsp.from).name;
  for (const Hop& hop : lsp.hops) {
    route += network.node(network.link(hop.link).to).name;
  }
  return route;
}

Plan Scenario::plan(std::string_view method) const {
  Occupancy live(network);
  return plan(method, live);
}

Plan Scenario::plan(std::string_view method, Occupancy& live) const {
  return make_plan(builtin_registry(), method, {live, demands, {}, options});
}

Summary Scenario::check(const Plan& plan) const {
  const Tables tables = build_tables(network, plan);
  const Verification verification = verify(network, tables);
  EXPECT_THAT(describe_faults(network, tables, verification), testing::IsEmpty());
  std::map<Protect, Rate> unanswered;
  for (const Demand& demand : demands) {
    unanswered[demand.protection()] += demand.bandwidth;
  }
  for (const Lsp& lsp : plan.lsps) {
    unanswered[lsp.protect] -= lsp.bandwidth;
  }
  for (const Blocked& blocked : plan.blocked) {
    unanswered[blocked.demand.protection()] -= blocked.demand.bandwidth;
    EXPECT_THAT(
        blocked.reason,
        testing::ContainsRegex("is full|over the|unreachable|stretch limit|delay|standby|disjoint|bypass|protected"));
  }
  for (const auto& [protect, rate] : unanswered) {
    EXPECT_EQ(rate.bps, 0) << to_string(protect);
  }
  return summarise(network, tables, verification);
}

Scenario random_scenario(std::uint32_t seed, const Draw& draw) {
  std::mt19937 random(seed);
  const auto below = [&](std::uint32_t count) { return static_cast<std::uint32_t>(random() % count); };
  const auto other_than = [&](NodeId node) { return NodeId{(raw(node) + 1 + below(draw.nodes - 1)) % draw.nodes}; };
  Scenario scenario("");
  Network& network = scenario.network;
  network.rules = {seed % 2 == 0 ? LabelSpace::per_fibre : LabelSpace::per_platform, seed % 4 >= 2};
  for (std::uint32_t node = 0; node < draw.nodes; ++node) {
    network.add_node({std::string(1, static_cast<char>('A' + node))});
    // Long thin trees, so that routes are long enough to stack.
    if (node > 0) {
      network.add_link_pair({NodeId{node - 1 - below(std::min(node, 2U))}, NodeId{node}});
    }
  }
  for (std::uint32_t extra = below(3); extra > 0; --extra) {
    const NodeId from{below(draw.nodes)};
    network.add_link_pair({from, other_than(from)});
  }
  for (std::uint32_t count = 0; count < draw.demands; ++count) {
    Demand& demand = scenario.demands.emplace_back(Demand{{}, NodeId{below(draw.nodes)}, {}, mbps(1 + below(3))});
    demand.to = {other_than(demand.from)};
    for (std::uint32_t more = draw.multicast && below(3) == 0 ? 3 : 0; more > 0; --more) {
      if (const NodeId leaf = other_than(demand.from); std::ranges::count(demand.to, leaf) == 0) {
        demand.to.push_back(leaf);
      }
    }
  }
  if (draw.limits) {
    scenario.set_capacity(draw.demands / 2 + below(draw.demands));
    network.rules.max_stack = static_cast<Depth>(1 + below(3));
    for (const NodeId node : network.node_ids()) {
      network.node(node).max_labels = 2 + below(6);
    }
    network.link(LinkId{below(draw.nodes)}).max_labels = 1;
  }
  return scenario;
}

std::vector<std::string> all_methods() {
  std::vector<std::string> methods;
  const Registry registry = builtin_registry();
  for (const Registry::Item& item : registry.items()) {
    methods.push_back(item.kind() == "router" ? item.info.name + "+mptf" : item.info.name);
  }
  return methods;
}

}  // namespace gmpls::test
