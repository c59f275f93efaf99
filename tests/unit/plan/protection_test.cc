// Standby paths and bypasses, under every method.
#include <algorithm>
#include <random>

#include <gmock/gmock.h>

#include "lib/network/disjoint_routes.h"
#include "lib/network/input_error.h"
#include "lib/plan/staging.h"
#include "plugins/builtin.h"
#include "tests/unit/plan/scenario.h"

namespace gmpls::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::UnorderedElementsAre;

Scenario protected_scenario(std::string_view links, char from, char to, Protect protect) {
  Scenario scenario(links);
  scenario.network.rules.label_space = LabelSpace::per_platform;
  scenario.ask(from, std::string(1, to)).protect = protect;
  scenario.options.iterations = 200;
  return scenario;
}

void share_risk(Scenario& scenario, std::uint32_t group, std::initializer_list<std::string_view> links) {
  for (const std::string_view ends : links) {
    scenario.network.link(scenario.link(ends)).srlgs.push_back(group);
    scenario.network.link(opposite(scenario.link(ends))).srlgs.push_back(group);
  }
}

std::vector<std::string> both_routes(const Scenario& scenario, const std::string& method) {
  const Plan plan = scenario.plan(method);
  EXPECT_EQ(scenario.check(plan).protected_lsps, 1U) << method;
  return {scenario.route_of(plan.lsps.at(0)), scenario.route_of(standby_of(plan.lsps.at(0)))};
}

/// Every method must give the same reason.
std::string why_blocked(const Scenario& scenario) {
  const auto reason = [&](const std::string& method) {
    const Plan plan = scenario.plan(method);
    return plan.lsps.empty() ? plan.blocked.at(0).reason : "it is carried";
  };
  for (const std::string& method : all_methods()) {
    EXPECT_EQ(reason(method), reason("auto")) << method;
  }
  return reason("auto");
}

/// A tree with chords, some of them parallel, and with risk groups.
Scenario meshed_scenario(std::uint32_t seed, const Draw& draw) {
  Scenario scenario = random_scenario(seed, draw);
  Network& network = scenario.network;
  std::mt19937 random(seed);
  const auto below = [&](std::size_t count) { return static_cast<std::uint32_t>(random() % count); };
  for (std::uint32_t node = 0; node < draw.nodes; node += 1 + below(2)) {
    network.add_link_pair({NodeId{node}, NodeId{(node + 1 + below(draw.nodes - 1)) % draw.nodes},
                           network.link({}).capacity, static_cast<double>(below(4))});
  }
  for (std::uint32_t count = below(8); count > 0; --count) {
    network.link(LinkId{below(network.link_count())}).srlgs.push_back(below(3));
  }
  return scenario;
}

TEST(PathProtection, TheShortestRouteDoesNotTrapADemand) {
  // ABCD leaves no partner.
  Scenario scenario = protected_scenario("ABCD AEFC BGHD", 'A', 'D', Protect::path);
  for (const std::string& method : all_methods()) {
    EXPECT_THAT(both_routes(scenario, method), UnorderedElementsAre("AEFCD", "ABGHD")) << method;
  }
  scenario.ask('D', "A").protect = Protect::path;
  EXPECT_EQ(scenario.check(scenario.plan("auto")).protected_lsps, 2U);
}

TEST(PathProtection, AStandbyKeepsClearOfRiskGroupsAndOfNodesIfAsked) {
  Scenario groups = protected_scenario("ABZ ACZ ADEZ", 'A', 'Z', Protect::path);
  share_risk(groups, 7, {"AB", "CZ"});
  Scenario nodes = protected_scenario("AMZ ABMCZ ADEFGZ", 'A', 'Z', Protect::path);
  EXPECT_THAT(both_routes(nodes, "swap"), testing::Not(Contains("ADEFGZ")));
  nodes.demands[0].disjoint = Disjoint::node;
  for (const std::string& method : all_methods()) {
    EXPECT_EQ(both_routes(groups, method)[1], "ADEZ") << method;
    EXPECT_THAT(both_routes(nodes, method), ElementsAre("AMZ", "ADEFGZ")) << method;
  }
}

TEST(PathProtection, AGivenRouteStaysTheWorkingPath) {
  Scenario scenario("AZ ABCZ", "ABCZ");
  scenario.demands[0].protect = Protect::path;
  for (const std::string& method : all_methods()) {
    EXPECT_THAT(both_routes(scenario, method), ElementsAre("ABCZ", "AZ")) << method;
  }
}

TEST(PathProtection, ARefusalNamesWhatIsInTheWay) {
  EXPECT_THAT(why_blocked(protected_scenario("ABCA CD", 'A', 'D', Protect::path)),
              HasSubstr("no two disjoint routes: every route from A to D depends on the link C-D"));
  Scenario bow = protected_scenario("ABMA MCZM", 'A', 'Z', Protect::path);
  bow.demands[0].disjoint = Disjoint::node;
  EXPECT_THAT(why_blocked(bow), HasSubstr("depends on the node M"));

  const Scenario ring = protected_scenario("ABZ ACDZ", 'A', 'Z', Protect::path);
  Scenario duct = ring;
  share_risk(duct, 7, {"AB", "DZ"});
  EXPECT_THAT(why_blocked(duct), HasSubstr("depends on the shared-risk group 7"));
  Scenario narrow = ring;
  narrow.network.link(narrow.link("CD")).capacity = Rate{1};
  EXPECT_THAT(why_blocked(narrow), HasSubstr("no two disjoint routes have room; the link C>D is full"));
  Scenario bounded = ring;
  bounded.network.rules.max_stretch = 1.2;
  EXPECT_THAT(why_blocked(bounded), HasSubstr("within the stretch limit of 1.2"));
  Scenario small = ring;
  small.network.node(small.node('C')).max_labels = 0;
  EXPECT_THAT(why_blocked(small), HasSubstr("for the standby, the correlator bank of C is full"));
  Scenario tree = ring;
  tree.demands[0].to.push_back(tree.node('C'));
  EXPECT_THAT(why_blocked(tree), HasSubstr("multicast"));
}

void list_routes(const Network& network, NodeId to, std::vector<NodeId> nodes, Route route, std::vector<Route>& all) {
  if (nodes.back() == to) {
    all.push_back(std::move(route));
    return;
  }
  for (const LinkId link : network.out_links(nodes.back())) {
    if (std::ranges::count(nodes, network.link(link).to) == 0) {
      nodes.push_back(network.link(link).to);
      route.push_back(link);
      list_routes(network, to, nodes, route, all);
      nodes.pop_back();
      route.pop_back();
    }
  }
}

TEST(PathProtection, ThePairIsTheShortestThatExhaustiveSearchFinds) {
  std::size_t pairs = 0;
  for (std::uint32_t seed = 0; seed < 400; ++seed) {
    const Scenario scenario = meshed_scenario(seed, {.demands = 1});
    const Network& network = scenario.network;
    PairRequest request{scenario.demands[0].from, scenario.demands[0].to[0],
                        seed % 2 == 0 ? Disjoint::link : Disjoint::node,
                        [&](LinkId link) { return network.metric(link); }};
    request.working_limit.hops = request.standby_limit.hops = seed % 3 == 0 ? 4 : Extent::endless;
    std::vector<Route> all;
    list_routes(network, request.to, {request.from}, {}, all);
    const auto cost = [&](const Route& one, const Route& other) {
      const bool allowed = !shared_risk(network, one, other, request.disjoint) &&
                           static_cast<double>(std::max(one.size(), other.size())) <= request.working_limit.hops;
      return allowed ? extent_of(network, one).metric + extent_of(network, other).metric : Extent::endless;
    };
    double least = Extent::endless;
    for (const Route& one : all) {
      for (const Route& other : all) {
        least = std::min(least, cost(one, other));
      }
    }
    RouteBounds bounds(network);
    const auto pair = cheapest_pair(bounds, RiskMap(network), request);
    ASSERT_EQ(pair.has_value(), least != Extent::endless) << seed;
    if (pair) {
      ++pairs;
      EXPECT_EQ(cost(pair->working, pair->standby), least) << seed;
      EXPECT_THAT(all, testing::IsSupersetOf({pair->working, pair->standby})) << seed;
    }
  }
  EXPECT_THAT(pairs, testing::AllOf(testing::Gt(100U), testing::Lt(400U)));
}

TEST(LocalProtection, EachLinkGetsABypassClearOfItsRiskGroups) {
  Scenario scenario = protected_scenario("AB ACB ADEB", 'A', 'B', Protect::local);
  scenario.demands[0].route = {scenario.node('A'), scenario.node('B')};
  share_risk(scenario, 7, {"AB", "CB"});
  for (const std::string& method : all_methods()) {
    const Plan plan = scenario.plan(method);
    ASSERT_EQ(plan.bypasses.size(), 1U) << method;
    EXPECT_EQ(scenario.route_of(plan.bypasses[0]), "ADEB") << method;
    const Summary summary = scenario.check(plan);
    EXPECT_EQ(summary.labels, 3U) << method;
    EXPECT_EQ(summary.protection_labels, 2U) << method;
    EXPECT_EQ(summary.max_stack, 2U) << method;
  }
}

TEST(LocalProtection, ARouteAvoidsLinksThatHaveNoBypassOrNamesOne) {
  Scenario scenario = protected_scenario("AZ ABZ ACB BDZ", 'A', 'Z', Protect::local);
  share_risk(scenario, 1, {"AZ", "AB"});
  share_risk(scenario, 2, {"AZ", "AC"});
  scenario.ask('B', "D");
  for (const std::string& method : all_methods()) {
    const Plan plan = scenario.plan(method);
    EXPECT_EQ(scenario.check(plan).protected_lsps, 1U) << method;
    EXPECT_NE(scenario.route_of(plan.lsps.at(0)), "AZ") << method;
  }
  EXPECT_THAT(why_blocked(protected_scenario("ABCA CD", 'A', 'D', Protect::local)),
              HasSubstr("the link C-D has no bypass"));
  Scenario shallow = protected_scenario("ABCA", 'A', 'B', Protect::local);
  shallow.network.rules.max_stack = 1;
  EXPECT_THAT(why_blocked(shallow), HasSubstr("a stack of 2 is over the limit of 1"));
  shallow.network.rules.label_space = LabelSpace::per_fibre;
  EXPECT_THROW(shallow.plan("auto"), InputError);
}

TEST(Protection, VerificationFindsAMissingBackupAndAStandbyThatSharesALink) {
  const auto faults = [](Protect protect, const std::function<void(Tables::Ingress&)>& spoil) {
    const Scenario scenario = protected_scenario("ABCDA", 'A', 'C', protect);
    Tables tables = build_tables(scenario.network, scenario.plan("mp2p"));
    spoil(tables.lsps.at(0));
    return describe_faults(scenario.network, tables, verify(scenario.network, tables));
  };
  EXPECT_THAT(faults(Protect::local, [](Tables::Ingress& lsp) { lsp.backup.clear(); }),
              Contains(HasSubstr("A has no backup")));
  EXPECT_THAT(faults(Protect::path, [](Tables::Ingress& lsp) { lsp.standby = lsp.out; }),
              Contains(HasSubstr("the standby shares the link")));
}

TEST(Protection, APlannerThatClaimsToProtectIsNotTrusted) {
  const Scenario scenario = protected_scenario("ABCDA", 'A', 'C', Protect::path);
  Occupancy live(scenario.network);
  const std::vector<Hop> hops = scenario.lsp("ABC", "11").hops;
  const auto reason = [&](const Assignment& assignment) {
    return finish_plan({live, scenario.demands}, {{assignment}}).blocked.at(0).reason;
  };
  EXPECT_THAT(reason({hops}), HasSubstr("no standby"));
  EXPECT_THAT(reason({.hops = hops, .standby = hops}), HasSubstr("shares the link A-B"));
}

/// Some of each kind, where the label space allows.
Scenario mixed_protection(std::uint32_t seed) {
  Scenario scenario = meshed_scenario(seed, {.demands = 10, .limits = seed % 3 == 0, .multicast = seed % 5 == 0});
  const bool per_platform = scenario.network.rules.label_space == LabelSpace::per_platform;
  for (std::size_t position = 0; position < scenario.demands.size(); ++position) {
    Demand& demand = scenario.demands[position];
    const auto kind = static_cast<Protect>((position + seed) % 3);
    demand.protect = kind == Protect::local && !per_platform ? Protect::path : kind;
    demand.disjoint = demand.protect == Protect::path && position % 2 == 0 ? Disjoint::node : Disjoint::link;
  }
  scenario.options.iterations = 1200;
  scenario.options.minimise = static_cast<Objective>(seed % 7 % 3);
  return scenario;
}

Rate blocked_rate(const Plan& plan) {
  Rate sum;
  for (const Blocked& blocked : plan.blocked) {
    sum += blocked.demand.bandwidth;
  }
  return sum;
}

TEST(Protection, EveryMethodKeepsEveryLimitAndAutoIsNeverWorse) {
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    const Scenario scenario = mixed_protection(seed);
    for (const std::string& method : seed < 4 ? all_methods() : std::vector<std::string>{"swap", "small-space"}) {
      SCOPED_TRACE(method + " " + std::to_string(seed));
      scenario.check(scenario.plan(method));
    }
    SCOPED_TRACE(seed);
    const Plan searched = scenario.plan("auto");
    const Plan simple = scenario.plan("mptf");
    const std::size_t labels = scenario.check(searched).labels;
    EXPECT_LE(blocked_rate(searched), blocked_rate(simple));
    if (scenario.options.minimise == Objective::labels && searched.blocked.size() == simple.blocked.size() &&
        blocked_rate(searched) == blocked_rate(simple)) {
      EXPECT_LE(labels, scenario.check(simple).labels);
    }
  }
}

TEST(Protection, DemandsThatComeOneByOneShareWhatIsLive) {
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    const Scenario scenario = mixed_protection(seed);
    Occupancy live(scenario.network);
    std::vector<Occupancy::Placement> held;
    Plan all;
    for (const Demand& demand : scenario.demands) {
      const Plan plan = make_plan(builtin_registry(), seed % 4 == 1 ? "mptf" : "auto", {live, {demand}});
      std::vector<Lsp> lsps = plan.bypasses;
      for (const Lsp& lsp : plan.lsps) {
        lsps.push_back(all.lsps.emplace_back(lsp));
        if (!lsp.standby.empty()) {
          lsps.push_back(standby_of(lsp));
        }
      }
      std::ranges::move(record_all(live, lsps), std::back_inserter(held));
      all.bypasses.insert(all.bypasses.end(), plan.bypasses.begin(), plan.bypasses.end());
      all.blocked.insert(all.blocked.end(), plan.blocked.begin(), plan.blocked.end());
    }
    EXPECT_EQ(scenario.check(all).labels, live.labels());
  }
}

TEST(Protection, ASecondLspBesideTheSameLiveOneTakesNoLabel) {
  for (const Protect protect : {Protect::path, Protect::local}) {
    const Scenario scenario = protected_scenario("ABCDEFA BE", 'A', 'D', protect);
    Occupancy live(scenario.network);
    const Problem problem{live, scenario.demands};
    const Plan first = scenario.plan("auto");
    Staging running(problem, first.bypasses);
    ASSERT_TRUE(running.place(first.lsps.at(0)));
    const std::size_t labels = live.labels();
    const Plan second = scenario.plan("auto", live);
    EXPECT_THAT(second.bypasses, IsEmpty());
    Staging added(problem);
    ASSERT_TRUE(added.place(second.lsps.at(0)));
    EXPECT_EQ(live.labels(), labels);
  }
}

}  // namespace
}  // namespace gmpls::test
