// Small networks and demands, written as text or drawn at random.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "lib/plan/planning.h"
#include "lib/plan/summary.h"

namespace gmpls::test {

struct Scenario {
  Network network;
  std::vector<Demand> demands;
  PlanOptions options;

  Scenario() = default;
  /// `links` is like "ABC BD": each letter is a node, joined to its neighbours in the word.
  /// Each word of `routes` becomes a demand with that route.
  explicit Scenario(std::string_view links, std::string_view routes = {});

  NodeId node(char name) const { return network.node_named(std::string(1, name)); }
  LinkId link(std::string_view ends) const { return network.links_between(node(ends[0]), node(ends[1])).at(0); }
  /// Adds a demand with no route, to each letter of `to`.
  Demand& ask(char from, std::string_view to, std::int64_t megabits = 1, std::string name = {});
  void set_capacity(std::int64_t megabits);

  /// Like "ABCD", "221".
  Lsp lsp(std::string_view route, std::string_view depths, std::int64_t megabits = 1) const;
  std::string route_of(const Lsp& lsp) const;

  Plan plan(std::string_view method) const;
  Plan plan(std::string_view method, Occupancy& live) const;
  /// Fails the test unless the plan forwards, keeps every limit and accounts for every demand.
  Summary check(const Plan& plan) const;
  std::size_t labels(std::string_view method) const { return check(plan(method)).labels; }
};

struct Draw {
  std::uint32_t nodes = 8;
  std::uint32_t demands = 12;
  /// Capacities, label budgets and a stack limit from 1 to 3.
  bool limits = false;
  bool multicast = false;
};

/// Successive seeds go through both label spaces, with and without php.
Scenario random_scenario(std::uint32_t seed, const Draw& draw = {});

/// Every `--method` that is built in.
std::vector<std::string> all_methods();

}  // namespace gmpls::test
