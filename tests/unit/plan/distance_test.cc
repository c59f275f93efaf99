// The bounds on distance, under every method, and what summaries say of detours.
#include <random>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "lib/plan/document.h"
#include "lib/plan/frontier.h"
#include "lib/plan/reoptimise.h"
#include "plugins/builtin.h"
#include "tests/unit/plan/scenario.h"

namespace gmpls::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

void set_length(Scenario& scenario, std::string_view ends, double km) {
  scenario.network.link(scenario.link(ends)).length = km;
  scenario.network.link(opposite(scenario.link(ends))).length = km;
}

/// A to C is one hop of 15 ms, or two of 0.5 ms each.
Scenario slow_triangle() {
  Scenario triangle("ABCA");
  set_length(triangle, "AB", 100);
  set_length(triangle, "BC", 100);
  set_length(triangle, "AC", 3000);
  return triangle;
}

/// Floyd and Warshall's, which shares nothing with the product.
std::vector<std::vector<double>> least_of(const Network& network, const std::function<double(LinkId)>& size) {
  const std::size_t count = network.node_count();
  std::vector least(count, std::vector(count, 1e18));
  for (const LinkId id : network.link_ids()) {
    double& direct = least[raw(network.link(id).from)][raw(network.link(id).to)];
    direct = std::min(direct, size(id));
  }
  for (std::size_t via = 0; via < count; ++via) {
    for (auto& row : least) {
      for (std::size_t to = 0; to < count; ++to) {
        row[to] = std::min(row[to], row[via] + least[via][to]);
      }
    }
  }
  return least;
}

Scenario bounded_scenario(std::uint32_t seed) {
  Scenario scenario = random_scenario(seed, {.limits = seed % 3 == 0, .multicast = true});
  std::mt19937 random(seed);
  Network& network = scenario.network;
  for (std::uint32_t node = 0; node < 5; ++node) {
    network.add_link_pair({NodeId{node}, NodeId{static_cast<std::uint32_t>(node + 1 + random() % 3)}});
  }
  for (const LinkId id : network.link_ids()) {
    network.link(id).delay = 1 + random() % 9;
    network.link(id).metric = static_cast<double>(1 + random() % 9);
  }
  network.rules.extra_delay = seed % 4;
  if (seed % 2 == 0) {
    network.rules.max_stretch = 1.6;
    network.rules.stretch_by = StretchBy::metric;
  }
  for (Demand& demand : scenario.demands) {
    if (random() % 3 == 0) {
      demand.max_delay = 6 + random() % 9;
    }
  }
  return scenario;
}

TEST(Distance, EveryMethodKeepsEveryBound) {
  std::size_t carried = 0;
  for (std::uint32_t seed = 0; seed < 8; ++seed) {
    Scenario scenario = bounded_scenario(seed);
    scenario.options.iterations = 400;
    if (seed % 3 != 0) {
      scenario.network.rules.max_stack.reset();
    }
    const Network& network = scenario.network;
    const auto fastest = least_of(network, [&](LinkId id) { return *network.link(id).delay; });
    const auto shortest = least_of(network, [&](LinkId id) { return network.link(id).metric; });
    for (const std::string& method : all_methods()) {
      SCOPED_TRACE(method + " " + std::to_string(seed));
      const Plan plan = scenario.plan(method);
      scenario.check(plan);
      for (const Lsp& lsp : plan.lsps) {
        for (const NodeId egress : lsp.to) {
          const Extent extent = extent_of(network, route_to(network, lsp, egress));
          EXPECT_LE(extent.delay, fastest[raw(lsp.from)][raw(egress)] + *network.rules.extra_delay);
          EXPECT_LE(extent.delay, lsp.max_delay.value_or(1e9));
          EXPECT_LE(extent.metric,
                    shortest[raw(lsp.from)][raw(egress)] * network.rules.max_stretch.value_or(1e9) + 1e-6);
          ++carried;
        }
      }
      // With one bound and no other limit, only a demand's own max_delay can block it.
      for (const Blocked& blocked : seed % 2 == 1 && seed % 3 != 0 ? plan.blocked : std::vector<Blocked>()) {
        EXPECT_TRUE(std::ranges::any_of(blocked.demand.to, [&](NodeId egress) {
          return fastest[raw(blocked.demand.from)][raw(egress)] > blocked.demand.max_delay.value_or(1e9);
        })) << blocked.reason;
      }
    }
  }
  EXPECT_GT(carried, 500);
}

TEST(Distance, EveryMethodTakesTheFastRouteOrSaysWhyNot) {
  for (const std::string& method : all_methods()) {
    SCOPED_TRACE(method);
    Scenario triangle = slow_triangle();
    triangle.ask('A', "C");
    EXPECT_EQ(triangle.route_of(triangle.plan(method).lsps.at(0)), "AC");
    triangle.network.rules.extra_delay = 14;
    EXPECT_EQ(triangle.route_of(triangle.plan(method).lsps.at(0)), "AC");
    triangle.network.rules.extra_delay = 13.9;
    EXPECT_EQ(triangle.route_of(triangle.plan(method).lsps.at(0)), "ABC");
    triangle.network.link(triangle.link("BC")).capacity = Rate{};
    EXPECT_THAT(triangle.plan(method).blocked.at(0).reason,
                HasSubstr("no route within the extra delay limit of 13.9 ms has room; the link B>C is full"));
    triangle.demands[0].max_delay = 0.9;
    EXPECT_THAT(triangle.plan(method).blocked.at(0).reason,
                HasSubstr("takes 1.000 ms, which is over the demand's max_delay of 0.9 ms"));
  }
}

TEST(Distance, OnlyItsOwnBoundBindsAGivenRoute) {
  for (const std::string method : {"mptf", "auto"}) {
    Scenario triangle = slow_triangle();
    triangle.network.rules.extra_delay = 0;
    triangle.ask('A', "C").route = {triangle.node('A'), triangle.node('C')};
    EXPECT_THAT(triangle.plan(method).blocked, IsEmpty());
    triangle.demands[0].max_delay = 10;
    EXPECT_THAT(triangle.plan(method).blocked.at(0).reason, HasSubstr("max_delay of 10 ms"));
    const LinkId fast =
        triangle.network.add_link_pair({.from = triangle.node('A'), .to = triangle.node('C'), .metric = 5, .delay = 2});
    EXPECT_EQ(triangle.plan(method).lsps.at(0).hops.at(0).link, fast);
  }
}

TEST(Distance, TheFastestIsOverLinksThatAreUpAndAvoidedOnesCount) {
  Scenario triangle = slow_triangle();
  triangle.network.rules.extra_delay = 1;
  triangle.ask('A', "C");
  Occupancy live(triangle.network);
  const std::vector<LinkId> closed{triangle.link("BC")};
  EXPECT_EQ(make_plan(builtin_registry(), "auto", {live, triangle.demands, closed}).lsps.size(), 1);
  const Plan avoiding =
      make_plan(builtin_registry(), "auto", {.live = live, .demands = triangle.demands, .avoided = closed});
  EXPECT_THAT(avoiding.blocked.at(0).reason, HasSubstr("extra delay limit"));
}

TEST(Distance, ALinkOfUnknownDelayCarriesNothingThatIsBounded) {
  Scenario row("ABC");
  set_length(row, "AB", 100);
  row.network.rules.extra_delay = 5;
  row.ask('A', "B");
  row.ask('A', "C");
  const Plan plan = row.plan("auto");
  EXPECT_EQ(plan.lsps.size(), 1);
  EXPECT_THAT(plan.blocked.at(0).reason, HasSubstr("no route from A to C has a known delay"));
}

TEST(Distance, AutoBreaksTiesByMetric) {
  for (const std::string_view dear : {"AB", "AD"}) {
    Scenario ring("ABCDA EF");
    ring.network.link(ring.link(dear)).metric = 3;
    const std::string cheap = dear == "AB" ? "ADC" : "ABC";
    ring.ask('A', "C");
    EXPECT_EQ(ring.route_of(ring.plan("auto").lsps.at(0)), cheap);
    ring.ask('E', "F");
    ring.options.iterations = 400;
    EXPECT_EQ(ring.route_of(ring.plan("auto").lsps.at(0)), cheap);
  }
}

TEST(Distance, ReoptimisingKeepsTheBoundsOfTheRulesAndOfTheLsp) {
  Scenario ring("ABCDA");
  for (const LinkId id : ring.network.link_ids()) {
    ring.network.link(id).delay = 1;
  }
  ring.network.link(ring.link("AD")).metric = 2000;
  ring.network.link(ring.link("AD")).delay = 50;
  ring.options.iterations = 400;
  Lsp lsp = ring.lsp("ABCD", "111");
  const auto moves = [&] {
    return plan_reoptimisation(builtin_registry(), "auto", ring.network, {{lsp}}, ring.options).rounds.size();
  };
  EXPECT_EQ(moves(), 1);
  lsp.max_delay = 10;
  EXPECT_EQ(moves(), 0);
  lsp.max_delay.reset();
  ring.network.rules.max_stretch = 2;
  ring.network.rules.stretch_by = StretchBy::metric;
  EXPECT_EQ(moves(), 0);
}

TEST(Distance, TheDocumentNamesRoutesDelaysTheWorstDetourAndTheFairBaseline) {
  Scenario triangle = slow_triangle();
  triangle.network.rules.metric = RouteMetric::length;
  const std::vector<Lsp> lsps{triangle.lsp("AC", "1"), triangle.lsp("CBA", "11")};
  const Tables tables = build_tables(triangle.network, lsps);
  const auto document =
      plan_document(triangle.network, tables, summarise(triangle.network, tables, verify(triangle.network, tables)));
  EXPECT_EQ(document["lsps"][1]["route"].dump(), R"(["C","B","A"])");
  EXPECT_EQ(document["lsps"][1]["depths"].dump(), "[1,1]");
  EXPECT_EQ(document["lsps"][1]["delay"], 1);
  EXPECT_TRUE(document["lsps"][1].at("protect").is_null());
  EXPECT_EQ(document["links"][0]["length"], 100);
  EXPECT_EQ(document["links"][0]["delay"], 0.5);
  EXPECT_EQ(document["summary"]["swap_labels"], 3);
  EXPECT_EQ(document["summary"]["shortest_swap_labels"], 4);
  EXPECT_EQ(document["summary"]["worst_detour"]["text"],
            "A to C takes 15.000 ms, 14.000 over the fastest route; --extra-delay bounds this");
}

TEST(Distance, TheBaselineIsWhatSwapTakes) {
  for (std::uint32_t seed = 0; seed < 12; ++seed) {
    const Scenario scenario = random_scenario(seed, {.multicast = true});
    EXPECT_EQ(shortest_swap_labels(scenario.network, scenario.demands), scenario.labels("swap")) << seed;
  }
}

TEST(Auto, NeverLosesToPiraHoweverShortTheTime) {
  for (std::uint32_t seed = 0; seed < 12; ++seed) {
    Scenario scenario = random_scenario(seed, {.nodes = 14, .demands = 60});
    scenario.options.time_limit = Seconds(1);
    scenario.options.runtime.elapsed = [] { return Seconds(100); };
    EXPECT_LE(scenario.labels("auto"), scenario.labels("pira+mptf")) << seed;
  }
}

TEST(Distance, TheFrontierTradesLabelsAgainstDelay) {
  Scenario triangle = slow_triangle();
  triangle.ask('A', "C");
  std::vector<std::pair<std::size_t, double>> trades;
  for (const auto& point : find_frontier(builtin_registry(), "auto", triangle.network, triangle.demands, {}, {})) {
    trades.emplace_back(point.summary.labels, *point.summary.max_extra_delay);
  }
  EXPECT_THAT(trades, ElementsAre(testing::Pair(1, 14.0), testing::Pair(2, 0.0)));
}

}  // namespace
}  // namespace gmpls::test
