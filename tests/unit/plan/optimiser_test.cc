// The auto planner, offline and online, and what is built on it.
#include <functional>
#include <limits>
#include <map>

#include <gmock/gmock.h>

#include "lib/network/generators.h"
#include "lib/network/overrides.h"
#include "lib/plan/frontier.h"
#include "lib/plan/reoptimise.h"
#include "lib/plan/trial.h"
#include "plugins/builtin.h"
#include "plugins/system_runtime.h"
#include "tests/unit/plan/scenario.h"

namespace gmpls::test {
namespace {

using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;
using testing::IsEmpty;

auto rank(const Scenario& scenario, const Plan& plan) {
  const Summary summary = scenario.check(plan);
  Score score{.blocked = plan.blocked.size(),
              .added_labels = scenario.options.minimise == Objective::stack ? 0 : summary.labels,
              .max_stack = summary.max_stack,
              .max_node_labels = summary.max_node_labels};
  for (const Blocked& blocked : plan.blocked) {
    score.blocked_bandwidth += static_cast<double>(blocked.demand.bandwidth.bps);
  }
  return score.rank(scenario.options.minimise);
}

/// Places the plan of each demand in turn, as `lsp add` does.
std::vector<Occupancy::Placement> add_one_by_one(const Scenario& whole, Occupancy& live, std::string_view method) {
  std::vector<Occupancy::Placement> placements;
  Scenario one = whole;
  for (const Demand& demand : whole.demands) {
    one.demands = {demand};
    for (const Lsp& lsp : one.plan(method, live).lsps) {
      placements.push_back(live.place(lsp).value());
    }
  }
  return placements;
}

std::vector<Lsp> lsps_in(const Occupancy& live) {
  std::vector<Lsp> lsps;
  live.for_each_lsp([&](const Lsp& lsp) { lsps.push_back(lsp); });
  return lsps;
}

TEST(Auto, IsNeverWorseThanAHeuristicUnderAnyMixOfLimits) {
  int better = 0;
  for (std::uint32_t seed = 0; seed < 72; ++seed) {
    SCOPED_TRACE(seed);
    Scenario scenario =
        random_scenario(seed, {.nodes = 10, .demands = 24, .limits = seed % 8 >= 4, .multicast = seed >= 48});
    scenario.options.minimise = static_cast<Objective>(seed % 3);
    scenario.options.max_stretch = seed % 5 == 0 ? std::optional(1.3) : std::nullopt;
    const Plan plan = scenario.plan("auto");
    EXPECT_EQ(scenario.check(plan).looping_lsps, 0);
    EXPECT_LE(scenario.check(plan).max_stretch, scenario.options.max_stretch.value_or(10));
    for (const char* method : {"mp2p", "strip", "lsf", "mcsf", "mptf", "pira+mptf", "pira+lsf", "pira+mcsf"}) {
      EXPECT_LE(rank(scenario, plan), rank(scenario, scenario.plan(method))) << method;
    }
    better += rank(scenario, plan) < rank(scenario, scenario.plan("mptf")) ? 1 : 0;
  }
  EXPECT_GT(better, 40);
}

TEST(Auto, ReachesTheProvenOptimumOfSmallCases) {
  for (std::uint32_t seed = 0; seed < 16; ++seed) {
    Scenario scenario = random_scenario(seed, {.nodes = 9, .demands = 10});
    scenario.options.iterations = 8000;
    EXPECT_LE(scenario.labels("auto"), scenario.labels("ilp")) << seed;
  }
}

TEST(Auto, RepeatsForASeedAndIterationsOnAnyNumberOfCores) {
  Scenario scenario = random_scenario(1, {.nodes = 20, .demands = 80});
  scenario.options.iterations = 4000;
  const Plan alone = scenario.plan("auto");
  scenario.options.runtime = system_runtime();
  EXPECT_EQ(scenario.plan("auto").lsps, alone.lsps);
  scenario.options.seed = 2;
  EXPECT_NE(scenario.plan("auto").lsps, alone.lsps);
}

TEST(Auto, StopsByItselfOrWhenAskedAndReportsProgress) {
  Scenario scenario = random_scenario(0, {.nodes = 10, .demands = 20});
  scenario.options.iterations.reset();
  std::vector<Progress> reports;
  scenario.options.runtime.progress = [&](const Progress& progress) { reports.push_back(progress); };
  const std::size_t labels = scenario.labels("auto");
  EXPECT_EQ(reports.at(reports.size() - 1).labels, labels);

  const std::uint64_t unhurried = reports.back().iterations;
  reports.clear();
  scenario.options.runtime.interrupted = [&] { return reports.size() > 1; };
  EXPECT_LE(scenario.labels("auto"), scenario.labels("mptf"));
  EXPECT_LT(reports.back().iterations, unhurried);
}

TEST(Auto, CarriesWhatShortestRoutesBlock) {
  Scenario net("ABC ADEC");
  net.set_capacity(5);
  net.network.link(net.link("BA")).capacity = Rate{};
  for (const int megabits : {2, 2, 3}) {
    net.ask('A', "C", megabits);
  }
  net.ask('B', "C", 3);
  EXPECT_EQ(net.plan("mptf").blocked.size(), 1);
  EXPECT_THAT(net.plan("auto").blocked, IsEmpty());
}

TEST(Auto, TradesLabelsDepthAndTheFullestNode) {
  Scenario line("ABCDEFGHIJKL");
  line.network.rules = {LabelSpace::per_platform, true, {}};
  line.demands = all_pairs(line.network);
  line.options.iterations = 4000;
  EXPECT_EQ(line.labels("auto"), line.labels("strip"));
  line.network.rules.max_stack = 2;
  const Summary fewest = line.check(line.plan("auto"));
  line.options.minimise = Objective::node_labels;
  // With 4,000 moves, about half of the seeds stop one label short.
  line.options.iterations = 24'000;
  const Summary level = line.check(line.plan("auto"));
  EXPECT_LE(level.max_node_labels, fewest.max_node_labels);
  EXPECT_LT(level.max_node_labels, line.check(line.plan("mptf")).max_node_labels);
  line.options.iterations = 4000;

  line.network.rules.max_stack.reset();
  line.options.minimise = Objective::stack;
  EXPECT_EQ(line.check(line.plan("auto")).max_stack, 1);
  set_label_factor(line.network, 2);
  const Plan shallow = line.plan("auto");
  EXPECT_THAT(shallow.blocked, IsEmpty());
  EXPECT_LT(line.check(shallow).max_stack, line.check(line.plan("small-space")).max_stack);
}

/// The fewest new labels over every loop-free route and every choice of depths.
std::optional<std::size_t> least_marginal_cost(Occupancy& live, const Demand& demand, std::uint32_t most_hops) {
  const Network& network = live.network();
  std::optional<std::size_t> least;
  Lsp lsp{.from = demand.from, .to = demand.to, .bandwidth = demand.bandwidth};
  const std::function<void(NodeId)> extend = [&](NodeId node) {
    if (node == demand.to.front()) {
      const auto added = added_labels(live, {&lsp, 1});
      least = added && (!least || *added < *least) ? added : least;
      return;
    }
    for (const LinkId link : network.out_links(node)) {
      for (Depth depth = 0; depth <= network.rules.stack_limit() && lsp.hops.size() < most_hops; ++depth) {
        lsp.hops.push_back({link, depth});
        if (!has_loop(network, lsp) && (depth > 0 || network.link(link).to == demand.to.front())) {
          extend(network.link(link).to);
        }
        lsp.hops.pop_back();
      }
    }
  };
  extend(demand.from);
  return least;
}

TEST(Online, PlacesAtTheLeastMarginalCost) {
  for (std::uint32_t seed = 0; seed < 48; ++seed) {
    Scenario one = random_scenario(seed, {.nodes = 8, .demands = 24, .limits = seed >= 24});
    one.options.max_stretch = seed % 3 == 0 ? std::optional(1.5) : std::nullopt;
    // Where bandwidth is scarce it has a price too.
    const bool scarce = seed >= 40;
    one.set_capacity(scarce ? 8 : 1'000'000);
    Occupancy live(one.network);
    std::vector<Occupancy::Placement> placements;
    HopCounts hops(one.network);
    for (const Demand& demand : std::vector(one.demands)) {
      one.demands = {demand};
      const Plan plan = one.plan("auto", live);
      const auto least = least_marginal_cost(live, demand, one.options.hop_limit(hops.to(demand.to[0])[demand.from]));
      ASSERT_EQ(plan.blocked.empty(), least.has_value()) << seed;
      EXPECT_TRUE(scarce || added_labels(live, plan.lsps) == least.value_or(0)) << seed;
      std::ranges::move(place_all(live, plan.lsps), std::back_inserter(placements));
    }
  }
}

TEST(Online, SharesNoEntryOfAnLspThatHasItsOwn) {
  Scenario net("ABCD");
  Occupancy live(net.network);
  Lsp own = net.lsp("ABCD", "111");
  own.sharing = Sharing::own;
  const auto placement = live.place(own);
  net.ask('A', "D");
  EXPECT_EQ(added_labels(live, net.plan("auto", live).lsps), 3);
}

TEST(Online, DoesNotFollowALiveLoop) {
  Scenario net("ZABCA AD");
  Occupancy live(net.network);
  const auto placement = live.place(net.lsp("ZABCAD", "11111"));
  net.ask('Z', "D");
  EXPECT_EQ(net.route_of(net.plan("auto", live).lsps.at(0)), "ZAD");
}

Reoptimisation reoptimise(const Scenario& scenario, const RunningNetwork& running) {
  Reoptimisation result = plan_reoptimisation(builtin_registry(), "auto", scenario.network, running, scenario.options);
  // Makes the moves as a live network would.
  Occupancy live(scenario.network);
  const auto fixed = place_all(live, running.fixed);
  std::map<std::string, Occupancy::Placement> placed;
  for (const Lsp& lsp : running.movable) {
    placed[lsp.name] = live.place(lsp).value();
  }
  EXPECT_EQ(live.labels(), result.before.labels);
  for (const std::vector<Lsp>& round : result.rounds) {
    for (Occupancy::Placement& made : place_all(live, round)) {
      Occupancy::Placement& old = placed.at(made.lsp().name);
      EXPECT_EQ(demand_of(scenario.network, made.lsp()), demand_of(scenario.network, old.lsp()));
      old = std::move(made);
    }
  }
  EXPECT_EQ(live.labels(), result.after.labels);
  return result;
}

TEST(Reoptimise, PassesNoLimitOnTheWayAndEndsNoWorse) {
  int gains = 0;
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    const Scenario scenario =
        random_scenario(seed, {.nodes = 10, .demands = 30, .limits = seed >= 8, .multicast = seed >= 40});
    Occupancy live(scenario.network);
    const auto placements = add_one_by_one(scenario, live, "mp2p");
    RunningNetwork running;
    for (Lsp& lsp : lsps_in(live)) {
      lsp.pinned = lsp.to.size() == 1 && running.movable.size() % 5 == 4;
      (running.fixed.empty() ? running.fixed : running.movable).push_back(lsp);
    }
    const Reoptimisation result = reoptimise(scenario, running);
    EXPECT_LE(result.after.labels, result.before.labels);
    EXPECT_EQ(result.stuck.empty(), result.after.labels <= result.target.labels);
    gains += result.after.labels < result.before.labels ? 1 : 0;
  }
  EXPECT_GT(gains, 20);
}

/// Each of two LSPs would share a fixed one's labels on the route that the other fills.
struct Crossed {
  explicit Crossed(std::string_view links) : net(links) {
    net.set_capacity(1);
    net.network.link(net.link("SA")).capacity.reset();
    running.movable = {net.lsp("SACDX", "1111"), net.lsp("SABDY", "1111")};
    running.fixed = {net.lsp("SABDX", "1111", 0), net.lsp("SACDY", "1111", 0)};
    net.network.rules.max_stack = 1;
  }
  Scenario net;
  RunningNetwork running;
};

TEST(Reoptimise, StepsAsideToLetTwoLspsChangePlaces) {
  const Crossed crossed("SABDX ACDY AED");
  const Reoptimisation result = reoptimise(crossed.net, crossed.running);
  EXPECT_THAT(result.stuck, IsEmpty());
  EXPECT_EQ(result.after.labels, 8);
  EXPECT_GT(result.rounds.size(), 1);
}

TEST(Reoptimise, SaysWhatItCannotMove) {
  const Crossed crossed("SABDX ACDY");
  const Reoptimisation result = reoptimise(crossed.net, crossed.running);
  EXPECT_THAT(result.rounds, IsEmpty());
  EXPECT_EQ(result.target.labels, 8);
  EXPECT_THAT(result.stuck, ElementsAre(Field(&Reoptimisation::Stuck::reason, HasSubstr("A>B is full")),
                                        Field(&Reoptimisation::Stuck::reason, HasSubstr("A>C is full"))));
}

TEST(Reoptimise, LeavesABestPlanAlone) {
  const Scenario net("ABCD");
  const Reoptimisation result = reoptimise(net, {{net.lsp("ABCD", "111"), net.lsp("BCD", "11")}});
  EXPECT_THAT(result.rounds, IsEmpty());
  EXPECT_THAT(result.stuck, IsEmpty());
}

TEST(Frontier, HasOnlyPlansThatNoOtherBeats) {
  Scenario grid("ABCD EFGH IJKL AEI BFJ CGK DHL");
  grid.demands = all_pairs(grid.network);
  const auto points = find_frontier(builtin_registry(), "auto", grid.network, grid.demands, {3, 3}, grid.options);
  ASSERT_GT(points.size(), 3);
  EXPECT_EQ(points.front().summary.max_stack, 1);
  EXPECT_EQ(points.back().summary.max_stack, 3);
  for (const FrontierPoint& point : points) {
    grid.network = point.network;
    const Summary summary = grid.check(point.plan);
    EXPECT_THAT(point.plan.blocked, IsEmpty());
    EXPECT_EQ(1, std::ranges::count_if(points, [&](const FrontierPoint& other) {
                return other.summary.labels <= summary.labels && other.summary.max_stack <= summary.max_stack &&
                       other.summary.max_link_load <= summary.max_link_load;
              }));
  }
}

}  // namespace
}  // namespace gmpls::test
