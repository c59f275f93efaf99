// The short cuts that large plans take must give what the long way gives, and auto must heed its time limit.
#include <set>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "lib/network/generators.h"
#include "lib/plan/binder.h"
#include "lib/plan/checked_plan.h"
#include "lib/plan/document.h"
#include "lib/plan/document_rows.h"
#include "lib/plan/forecast.h"
#include "lib/plan/trial.h"
#include "plugins/builtin.h"
#include "plugins/methods.h"
#include "tests/unit/plan/scenario.h"

namespace gmpls::test {
namespace {

/// All pairs of a square grid.
Scenario all_pairs_of_grid(std::uint32_t side) {
  Scenario grid("");
  for (std::uint32_t node = 0; node < side * side; ++node) {
    grid.network.add_node({"n" + std::to_string(node)});
    if (node % side > 0) {
      grid.network.add_link_pair({NodeId{node - 1}, NodeId{node}});
    }
    if (node >= side) {
      grid.network.add_link_pair({NodeId{node - side}, NodeId{node}});
    }
  }
  grid.demands = all_pairs(grid.network);
  return grid;
}

void expect_same_document_both_ways(const Scenario& scenario, std::string_view method) {
  const Network& network = scenario.network;
  Occupancy empty(network);
  const Problem problem{empty, scenario.demands, {}, scenario.options};
  const Solution solution = solve(builtin_registry(), method, problem);

  const Plan plan = finish_plan(problem, solution);
  const Tables tables = build_tables(network, plan);
  const Summary summary = summarise(network, tables, verify(network, tables), plan, problem.demands);

  const CheckedPlan checked = check_solution(problem, solution);
  JsonLists lists;
  lists.set_source("entries", [&](const auto& add) { add_entry_rows(network, checked.tables, add); });
  lists.set_source("lsps", [&](const auto& add) { add_planned_rows(network, checked.tables, checked.plan, add); });
  std::string written;
  lists.write(bare_document(network, checked.summary, checked.plan.blocked, checked.plan.bound),
              [&](std::string_view text) { written += text; });
  EXPECT_EQ(checked.plan.lsps, plan.lsps);
  EXPECT_EQ(written, plan_document(network, tables, summary, plan.blocked, plan.bound).dump());
  EXPECT_EQ(score(problem, solution).added_labels, summary.labels);
}

TEST(CheckedPlan, PrintsTheSameDocumentAsThePlanThatIsBoundOneLspAtATime) {
  for (std::uint32_t seed = 0; seed < 32; ++seed) {
    SCOPED_TRACE(seed);
    Scenario scenario =
        random_scenario(seed, {.nodes = 10, .demands = 40, .limits = seed % 8 >= 4, .multicast = seed >= 24});
    if (seed % 3 == 0) {
      scenario.network.rules.max_stack.reset();
    }
    // The name that the second demand would be given.
    scenario.demands[0].name = scenario.network.node(scenario.demands[1].from).name + "-" +
                               scenario.network.node(scenario.demands[1].to.front()).name;
    scenario.demands[2].name = "a \"quoted\" name";
    if (seed >= 16 && seed < 24) {
      scenario.demands[3].protect = seed % 2 == 0 ? Protect::path : Protect::local;
    }
    for (const char* method : {"swap", "mp2p", "strip", "pira+mptf", "small-space", "auto"}) {
      SCOPED_TRACE(method);
      expect_same_document_both_ways(scenario, method);
    }
  }
}

TEST(CheckedPlan, BlocksWhatAMethodShouldNotHaveCarried) {
  Scenario net("ABC");
  net.set_capacity(1);
  net.ask('A', "C");
  net.ask('B', "C");
  Occupancy empty(net.network);
  const CheckedPlan checked =
      check_solution({empty, net.demands}, {{{net.lsp("ABC", "11").hops}, {net.lsp("BC", "1").hops}}});
  EXPECT_EQ(checked.plan.lsps.size(), 1);
  EXPECT_THAT(checked.plan.blocked.at(0).reason, testing::HasSubstr("B>C is full"));
}

TEST(Binder, RefusesWhatBreaksARuleOrALimit) {
  Scenario net("ABCD");
  net.set_capacity(2);
  net.network.node(net.node('C')).max_labels = 1;
  const Occupancy empty(net.network);
  EXPECT_FALSE(Binder(empty).bind(net.lsp("ABCD", "321")));
  EXPECT_FALSE(Binder(empty).bind(net.lsp("ABCD", "111", 3)));
  Binder binder(empty);
  EXPECT_TRUE(binder.bind(net.lsp("ABCD", "111")));
  EXPECT_FALSE(binder.bind(net.lsp("BC", "1")));
}

TEST(Cspf, FindsTheRouteOfASearchThoughItSharesATreeForEachEgress) {
  const Scenario grid = all_pairs_of_grid(4);
  Occupancy empty(grid.network);
  const Problem problem{empty};
  const auto router = make_cspf();
  for (std::uint32_t number = 0; number < grid.demands.size(); ++number) {
    const Demand& demand = grid.demands[number];
    const auto admits = [&](LinkId link) { return (raw(link) + number) % 11 != 0; };
    EXPECT_EQ(router->route(problem, {demand.from, demand.to.front(), {}, admits}).value_or(Route()),
              shortest_route(grid.network, demand.from, demand.to.front(), admits));
  }
}

TEST(HasLoop, TellsApartNodesWhoseIdsAreFarApart) {
  Network network;
  for (int node = 0; node <= 4096; ++node) {
    network.add_node({std::to_string(node)});
  }
  const LinkId first = network.add_link_pair({NodeId{0}, NodeId{2048}});
  const LinkId second = network.add_link_pair({NodeId{2048}, NodeId{4096}});
  EXPECT_FALSE(has_loop(network, {.hops = {{first}, {second}}}));
  EXPECT_TRUE(has_loop(network, {.hops = {{first}, {second}, {opposite(second)}}}));
  EXPECT_TRUE(has_loop(network, {.hops = {{first}, {opposite(first)}}}));
}

TEST(AutoOnManyLsps, MakesOnlyItsQuickestPlanWhenTimeIsShort) {
  Scenario grid = all_pairs_of_grid(6);
  grid.options.iterations.reset();
  grid.options.time_limit = Seconds(5);
  grid.options.runtime.elapsed = [now = Seconds()]() mutable { return now += Seconds(1); };
  grid.options.runtime.progress = [](const Progress& /*best*/) { ADD_FAILURE() << "the search began"; };
  const Plan plan = grid.plan("auto");
  EXPECT_THAT(plan.blocked, testing::IsEmpty());
  std::set<LinkId> used;
  for (const Lsp& lsp : plan.lsps) {
    std::ranges::transform(lsp.hops, std::inserter(used, used.end()), &Hop::link);
  }
  EXPECT_EQ(used.size(), 2 * (grid.network.node_count() - 1)) << "the routes should form one tree";
  EXPECT_LT(grid.check(plan).labels, grid.labels("mp2p"));

  // A tree would fill these links and block demands, so shortest routes come first.
  grid.set_capacity(200);
  EXPECT_EQ(grid.labels("auto"), grid.labels("mptf"));
}

TEST(AutoOnManyLsps, IsNoWorseThanTheMainHeuristicsWhenThereIsTime) {
  Scenario grid = all_pairs_of_grid(6);
  grid.options.iterations = 0;
  EXPECT_LE(grid.labels("auto"), std::min(grid.labels("pira+mptf"), grid.labels("mptf")));
}

TEST(AutoOnManyLsps, EndsItsSearchWithinTheTimeLimit) {
  Scenario grid = all_pairs_of_grid(6);
  grid.options.iterations.reset();
  grid.options.time_limit = Seconds(5);
  Seconds now{};
  bool searched = false;
  grid.options.runtime.elapsed = [&] { return now += Seconds(0.001); };
  grid.options.runtime.progress = [&](const Progress& /*best*/) { searched = true; };
  grid.plan("auto");
  EXPECT_TRUE(searched);
  EXPECT_LE(now, *grid.options.time_limit);
}

TEST(Forecast, ScalesTheTimeOfASampleToAllDemands) {
  // The clock counts the LSPs that the reducer is given.
  struct Ticking : Reducer {
    explicit Ticking(Seconds& clock) : now(clock) {}
    std::optional<Bound> reduce(const Problem& /*problem*/, std::span<Lsp> lsps) override {
      now += Seconds(lsps.size());
      return std::nullopt;
    }
    Seconds& now;
  };
  Seconds now{};
  Registry registry;
  registry.add_router({"cspf"}, make_cspf);
  registry.add_reducer({"mp2p"}, [&] { return std::make_unique<Ticking>(now); });
  const Scenario grid = all_pairs_of_grid(12);
  Occupancy empty(grid.network);
  Problem problem{empty, grid.demands};
  problem.options.runtime.elapsed = [&] { return now; };
  const auto demands = static_cast<double>(problem.demands.size());
  EXPECT_NEAR(forecast_simplest_plan(registry, problem).count(), demands, 1);
  EXPECT_LT(now.count(), demands / 4);

  // Demands between two nodes cannot be sampled by their ends.
  for (std::size_t number = 0; number < problem.demands.size(); ++number) {
    problem.demands[number] = {std::to_string(number), NodeId{0}, {NodeId{1}}};
  }
  now = {};
  EXPECT_NEAR(forecast_simplest_plan(registry, problem).count(), demands, 1);
  EXPECT_LT(now.count(), demands / 4);
}

}  // namespace
}  // namespace gmpls::test
