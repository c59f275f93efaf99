// The papers' solvers and their claims, against exhaustive search and each other.
#include <functional>
#include <limits>
#include <numeric>
#include <set>

#include <gmock/gmock.h>

#include "lib/network/generators.h"
#include "lib/network/input_error.h"
#include "lib/network/overrides.h"
#include "lib/plan/trial.h"
#include "plugins/stacking/candidates.h"
#include "tests/unit/plan/scenario.h"

namespace gmpls::test {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

/// The fewest labels over every choice of depths that is `allowed`, counted in real tables.
std::size_t exhaustive_labels(const Network& network, const std::vector<Lsp>& lsps,
                              const std::function<bool(const Lsp&)>& allowed = {}) {
  Occupancy live(network);
  std::size_t fewest = std::numeric_limits<std::size_t>::max();
  const std::function<void(std::size_t)> choose = [&](std::size_t position) {
    if (position == lsps.size()) {
      fewest = live.labels();
      return;
    }
    Lsp lsp = lsps[position];
    for (std::uint32_t stacked = 0; stacked < 1U << (lsp.hops.size() - 1); ++stacked) {
      for (std::size_t hop = 0; hop + 1 < lsp.hops.size(); ++hop) {
        lsp.hops[hop].depth = static_cast<Depth>(1 + (stacked >> hop & 1U));
      }
      if (const auto placement = live.place(lsp); placement && live.labels() < fewest && (!allowed || allowed(lsp))) {
        choose(position + 1);
      }
    }
  };
  choose(0);
  return fewest;
}

/// Fixes each demand's route as the method chose it.
Scenario with_routes_of(Scenario scenario, std::string_view method) {
  const Plan plan = scenario.plan(method);
  scenario.demands.clear();
  for (Lsp lsp : plan.lsps) {
    lsp.pinned = true;
    scenario.demands.push_back(demand_of(scenario.network, lsp));
  }
  return scenario;
}

/// The fewest labels if LSPs may ride only the tunnels of Lemma 1, from any link to the end.
std::size_t lemma_labels(const Scenario& scenario) {
  const std::vector<Lsp> lsps = scenario.plan("mp2p").lsps;
  std::vector<Route> routes;
  for (const Lsp& lsp : lsps) {
    std::ranges::transform(lsp.hops, std::back_inserter(routes.emplace_back()), &Hop::link);
  }
  const std::vector<Route> tunnels = candidate_tunnels(routes);
  return exhaustive_labels(scenario.network, lsps, [&](const Lsp& lsp) {
    Route ride;
    return std::ranges::all_of(lsp.hops, [&](const Hop& hop) {
      ride.push_back(hop.link);
      const auto ends_with_ride = [&](const Route& tunnel) {
        return tunnel.size() >= ride.size() && std::equal(ride.rbegin(), ride.rend(), tunnel.rbegin());
      };
      const bool fine = hop.depth == 2 || ride.size() == 1 || std::ranges::any_of(tunnels, ends_with_ride);
      ride.resize(hop.depth == 2 ? ride.size() : 0);
      return fine;
    });
  });
}

/// A network that has just the links of these routes.
Scenario of_routes(std::string_view routes) {
  std::set<std::string> links;
  for (std::size_t letter = 1; letter < routes.size(); ++letter) {
    if (routes[letter - 1] != ' ' && routes[letter] != ' ') {
      links.insert({std::min(routes[letter - 1], routes[letter]), std::max(routes[letter - 1], routes[letter]), ' '});
    }
  }
  return Scenario(std::accumulate(links.begin(), links.end(), std::string()), routes);
}

TEST(Claims, Lemma1DoesNotAlwaysHoldTheOptimumOnceLabelsMerge) {
  const Scenario net = of_routes("DBACEFGH BACEFGHI ACEF ACEFGH");
  EXPECT_EQ(lemma_labels(net), net.labels("exact") + 1);
}

TEST(Claims, TheBestMergedTunnelsAreNotTheFewestLabels) {
  const Scenario net = of_routes("EDBA HGEDBC FDBC");
  EXPECT_EQ(net.labels("amt"), 9);
  EXPECT_EQ(net.labels("exact"), 8);
}

TEST(Claims, MptfIsNotAlwaysTheBestGreedyMethod) {
  const Scenario net = of_routes("KJIGF HGFECB KJIGFECBA FGIJK ECBA JIGFEC");
  EXPECT_LT(net.labels("mcsf"), net.labels("mptf"));
}

TEST(Claims, MergedTunnelsAreNeverWorseThanMerging) {
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    const Scenario scenario = random_scenario(seed, {.nodes = 12, .demands = 14});
    EXPECT_LE(scenario.labels("amt"), scenario.labels("mp2p")) << seed;
  }
}

TEST(Exact, EqualsExhaustiveSearch) {
  int stacked = 0;
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    const Scenario scenario = random_scenario(seed, {.nodes = 9, .demands = 7});
    const Plan plan = scenario.plan("exact");
    const std::size_t labels = scenario.check(plan).labels;
    EXPECT_EQ(labels, exhaustive_labels(scenario.network, scenario.plan("mp2p").lsps));
    EXPECT_EQ(plan.bound, (Bound{labels, true}));
    stacked += labels < scenario.labels("mp2p") ? 1 : 0;
  }
  EXPECT_GT(stacked, 20);
}

TEST(Exact, IsNeverAboveAnotherReducer) {
  for (std::uint32_t seed = 0; seed < 24; ++seed) {
    const Scenario scenario = random_scenario(seed, {.nodes = 14, .demands = 30, .multicast = seed >= 12});
    const std::size_t fewest = scenario.labels("exact");
    for (const char* method : {"lsf", "mcsf", "mptf", "amt"}) {
      EXPECT_LE(fewest, scenario.labels(method)) << method << " " << seed;
    }
  }
}

TEST(Exact, KeepsABudgetThatTheBestPlanWouldBreak) {
  int rescued = 0;
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    Scenario scenario = with_routes_of(random_scenario(seed, {.nodes = 8, .demands = 7}), "mp2p");
    const std::vector<Lsp> lsps = scenario.plan("mp2p").lsps;
    const auto budget = static_cast<std::uint32_t>(scenario.check(scenario.plan("exact")).max_node_labels - 1);
    for (const NodeId node : scenario.network.node_ids()) {
      scenario.network.node(node).max_labels = budget;
    }
    if (const std::size_t fewest = exhaustive_labels(scenario.network, lsps); fewest < 1000) {
      const Plan plan = scenario.plan("exact");
      EXPECT_THAT(plan.blocked, IsEmpty()) << seed;
      EXPECT_EQ(scenario.check(plan).labels, fewest) << seed;
      ++rescued;
    }
  }
  EXPECT_GT(rescued, 0);
}

TEST(Amt, AgreesWithBruteForceOnThePapersObjective) {
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    const Scenario scenario = random_scenario(seed, {.nodes = 8, .demands = 7, .multicast = seed >= 40});
    const auto matched = scenario.plan("amt").bound.value().model.value();
    EXPECT_EQ(matched, scenario.plan("amt-bf").bound.value().model.value()) << seed;
    EXPECT_EQ(matched.objective, matched.lower_bound) << seed;
    EXPECT_LE(scenario.labels("amt"), matched.objective) << seed;
  }
}

TEST(Amt, BruteForceRefusesALargeCase) {
  EXPECT_THAT([] { random_scenario(0, {.nodes = 26, .demands = 400}).plan("amt-bf"); },
              testing::ThrowsMessage<InputError>(HasSubstr("for tiny cases")));
}

TEST(Amt, CutsTreesAtTheirBranches) {
  Scenario net("XABCD YA DE DF");
  net.ask('X', "EF");
  net.ask('Y', "ED");
  const Plan plan = net.plan("amt");
  EXPECT_EQ(net.check(plan).labels, 8);
  for (const Lsp& tree : plan.lsps) {
    for (const Hop& hop : tree.hops) {
      EXPECT_EQ(hop.depth, hop.link == net.link("AB") || hop.link == net.link("BC") ? 2 : 1);
    }
  }
}

TEST(Ilp, IsNeverAboveAHeuristicWhoseRoutesItCouldChoose) {
  int below = 0;
  for (std::uint32_t seed = 0; seed < 24; ++seed) {
    Scenario scenario = random_scenario(seed, {.nodes = 8, .demands = 8});
    scenario.set_capacity(seed < 12 ? 100 : 12);
    const Plan plan = scenario.plan("ilp");
    const std::size_t labels = scenario.check(plan).labels;
    EXPECT_TRUE(plan.bound.value().optimal) << seed;
    for (const char* method : {"cspf+exact", "pira+exact", "cspf+mptf", "pira+lsf"}) {
      if (const Plan other = scenario.plan(method); other.blocked.empty()) {
        EXPECT_THAT(plan.blocked, IsEmpty());
        EXPECT_LE(labels, scenario.check(other).labels) << method << " " << seed;
      }
    }
    below += labels < scenario.labels("cspf+exact") ? 1 : 0;
  }
  EXPECT_GT(below, 0);
}

TEST(Ilp, CarriesWhatShortestRoutesBlock) {
  Scenario net("ABC ADEC", "");
  net.set_capacity(1);
  net.network.link(net.link("BA")).capacity = Rate{};
  net.ask('A', "C");
  net.ask('B', "C");
  EXPECT_EQ(net.plan("mptf").blocked.size(), 1);
  EXPECT_THAT(net.plan("ilp").blocked, IsEmpty());
}

TEST(Solvers, ReturnASoundPlanAndBoundWheneverTheyAreStopped) {
  Scenario scenario = random_scenario(4, {.nodes = 12, .demands = 20});
  for (const char* method : {"exact", "amt", "amt-bf", "ilp"}) {
    scenario.options.runtime.interrupted = {};
    const std::size_t optimum = scenario.labels(method == std::string("ilp") ? "ilp" : "exact");
    for (const int polls : {0, 3, 30, 300}) {
      int left = polls;
      scenario.options.runtime.interrupted = [&] { return --left < 0; };
      const Plan plan = scenario.plan(method);
      EXPECT_THAT(plan.blocked, IsEmpty());
      EXPECT_LE(scenario.check(plan).labels, scenario.labels("swap"));
      EXPECT_LE(plan.bound.value().lower_bound, optimum) << method << " " << polls;
    }
  }
}

TEST(Strip, TakesALabelForEachLinkThatTransitUses) {
  Scenario line("ABCDE");
  line.network.rules = {LabelSpace::per_platform, true, {}};
  line.demands = all_pairs(line.network);
  const Summary summary = line.check(line.plan("strip"));
  EXPECT_EQ(summary.labels, 6);
  EXPECT_EQ(summary.max_stack, 3);
  line.network.rules.max_stack = 2;
  EXPECT_THAT(line.plan("strip").blocked, testing::Each(testing::Field(&Blocked::reason, HasSubstr("over the limit"))));
  EXPECT_EQ(line.plan("strip").blocked.size(), 2);
}

TEST(SmallSpace, TradesLabelsForDepthAndMayLoop) {
  std::size_t looping = 0;
  for (std::uint32_t seed = 0; seed < 10; ++seed) {
    Scenario scenario = random_scenario(seed, {.nodes = 20, .demands = 0});
    scenario.network.rules = {LabelSpace::per_platform, true, {}};
    scenario.demands = all_pairs(scenario.network);
    const auto summary_at = [&](double factor) {
      set_label_factor(scenario.network, factor);
      const Plan plan = scenario.plan("small-space");
      EXPECT_THAT(plan.blocked, IsEmpty());
      return scenario.check(plan);
    };
    EXPECT_EQ(summary_at(1).max_stack, scenario.check(scenario.plan("strip")).max_stack);
    EXPECT_LT(summary_at(8).max_stack, summary_at(1).max_stack);
    EXPECT_EQ(summary_at(1000).max_stack, 1);
    looping += summary_at(2).looping_lsps;
  }
  EXPECT_GT(looping, 0);
}

}  // namespace
}  // namespace gmpls::test
