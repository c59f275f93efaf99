#include <gmock/gmock.h>

#include "plugins/stacking/candidates.h"
#include "tests/unit/plan/scenario.h"

namespace gmpls::test {
namespace {

TEST(Cspf, FollowsTheMetricAndBreaksTiesByName) {
  Scenario net("AZD ABD ACD");
  net.ask('A', "D");
  EXPECT_EQ(net.route_of(net.plan("mp2p").lsps.at(0)), "ABD");
  net.network.link(net.link("BD")).metric = 2;
  EXPECT_EQ(net.route_of(net.plan("mp2p").lsps.at(0)), "ACD");
}

TEST(Pira, PrefersALongerRouteThatOthersUse) {
  Scenario net("XABCDY XZY", "ABCD XABCD ABCDY");
  net.ask('X', "Y");
  EXPECT_EQ(net.route_of(net.plan("cspf+mp2p").lsps.back()), "XZY");
  EXPECT_EQ(net.route_of(net.plan("pira+mp2p").lsps.back()), "XABCDY");
}

TEST(Pira, BreaksTheLoopThatTwoInducedLinksMake) {
  Scenario net("ABCDE CF CG", "ABCD ABCDE DCF");
  net.ask('A', "F");
  EXPECT_EQ(net.route_of(net.plan("pira+mp2p").lsps.back()), "ABCF");
}

TEST(Reducers, CountAsThePapersDo) {
  // Three LSPs share A to D, and two of them share an egress.
  Scenario net("XABCDE YA DF", "XABCDE YABCDE YABCDF");
  EXPECT_EQ(net.labels("swap"), 15);
  EXPECT_EQ(net.labels("mp2p"), 11);
  EXPECT_EQ(net.labels("mptf"), 8);
  net.network.rules = {LabelSpace::per_platform, true};
  EXPECT_EQ(net.labels("swap"), 12);
  EXPECT_EQ(net.labels("mp2p"), 8);
  EXPECT_EQ(net.labels("mptf"), 5);
  net.network.rules.max_stack = 1;
  EXPECT_EQ(net.labels("mptf"), 8);
}

TEST(Reducers, StackingNeverCostsMoreThanMerging) {
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    const Scenario scenario = random_scenario(seed, {.nodes = 14, .demands = 40, .multicast = seed >= 20});
    EXPECT_LE(scenario.labels("mptf"), scenario.labels("mp2p")) << seed;
    EXPECT_LE(scenario.labels("mp2p"), scenario.labels("swap")) << seed;
  }
}

TEST(Lemma1, GivesIntersectionsAndTheirDifferences) {
  const Scenario net("ABCDEFG XD");
  const auto links = [&](std::string_view nodes) {
    Route route;
    for (std::size_t hop = 0; hop + 1 < nodes.size(); ++hop) {
      route.push_back(net.link(nodes.substr(hop, 2)));
    }
    return route;
  };
  const std::vector<Route> routes{links("ABCDEFG"), links("ABCDEF"), links("XDEFG")};
  EXPECT_THAT(candidate_tunnels(routes),
              testing::UnorderedElementsAre(links("ABCDEF"), links("DEFG"), links("DEF"), links("ABCD"), links("FG")));
}

}  // namespace
}  // namespace gmpls::test
