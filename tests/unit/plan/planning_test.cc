#include <gmock/gmock.h>

#include "lib/network/input_error.h"
#include "plugins/builtin.h"
#include "tests/unit/plan/scenario.h"

namespace gmpls::test {
namespace {

using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

auto throws(const std::string& text) { return ThrowsMessage<InputError>(HasSubstr(text)); }
auto blocked_by(const std::string& text) { return ElementsAre(Field(&Blocked::reason, HasSubstr(text))); }

TEST(Registry, ReadsMethods) {
  Registry registry = builtin_registry();
  EXPECT_EQ(registry.method("mptf").name, "cspf+mptf");
  EXPECT_EQ(registry.method("pira+swap").name, "pira+swap");
  EXPECT_NO_THROW(registry.method(default_method()));
  EXPECT_THAT([&] { registry.method("mtpf"); }, throws("unknown method 'mtpf'"));
  EXPECT_THAT([&] { registry.method("pira"); }, throws("'pira' is a router"));
  EXPECT_THAT([&] { registry.method("mptf+swap"); }, throws("'mptf' is a reducer"));
  EXPECT_THAT([&] { registry.add_router({"cspf"}, {}); }, throws("already a method named 'cspf'"));
  EXPECT_THAT([&] { registry.add_router({"a+b"}, {}); }, throws("must be lower-case"));
}

TEST(Planning, UnnamedDemandsShareAnLspWhoseNameIsFree) {
  Scenario line("ABC");
  line.ask('A', "C", 1);
  line.ask('A', "C", 2, "A-C-2");
  line.ask('A', "C", 4);
  Occupancy live(line.network);
  Lsp first = line.lsp("ABC", "11");
  first.name = "A-C";
  const auto placement = live.place(first);
  const Plan plan = line.plan("mp2p", live);
  EXPECT_THAT(plan.lsps, ElementsAre(Field(&Lsp::name, "A-C-3"), Field(&Lsp::name, "A-C-2")));
  EXPECT_EQ(plan.lsps[0].bandwidth, mbps(5));

  line.ask('A', "B", 1, "A-C");
  EXPECT_THAT([&] { line.plan("mp2p", live); }, throws("already an LSP named 'A-C'"));
  line.demands.back().name = "A-C-2";
  EXPECT_THAT([&] { line.plan("mp2p"); }, throws("two demands named 'A-C-2'"));
}

TEST(Planning, DemandsThatDoNotFitTogetherAreSplit) {
  Scenario ring("ABC ADEC");
  ring.set_capacity(4);
  for (int count = 0; count < 5; ++count) {
    ring.ask('A', "C", 2);
  }
  const Plan plan = ring.plan("mp2p");
  ASSERT_EQ(plan.lsps.size(), 2);
  EXPECT_EQ(ring.route_of(plan.lsps[0]), "ABC");
  EXPECT_EQ(ring.route_of(plan.lsps[1]), "ADEC");
  EXPECT_THAT(plan.blocked, blocked_by("the link A>B is full"));
}

TEST(Planning, RoutesKeepOffLinksThatAreDown) {
  Scenario ring("ABC ADEC CZ", "ABC");
  ring.ask('A', "C");
  ring.ask('A', "Z");
  Occupancy live(ring.network);
  const Plan plan =
      make_plan(builtin_registry(), default_method(), {live, ring.demands, {ring.link("BC"), ring.link("CZ")}});
  ASSERT_EQ(plan.lsps.size(), 1);
  EXPECT_EQ(ring.route_of(plan.lsps[0]), "ADEC");
  EXPECT_THAT(plan.blocked, ElementsAre(Field(&Blocked::reason, "the link B>C is down"),
                                        Field(&Blocked::reason, HasSubstr("Z is unreachable from A"))));
}

TEST(Planning, AFullBankIsAvoidedOrNamed) {
  Scenario ring("ABC ADEC");
  ring.network.node(ring.node('B')).max_labels = 0;
  ring.ask('A', "C");
  EXPECT_EQ(ring.route_of(ring.plan("mp2p").lsps.at(0)), "ADEC");
  ring.options.max_stretch = 1.4;
  EXPECT_THAT(ring.plan("mp2p").blocked, blocked_by("the correlator bank of B is full"));
}

TEST(Planning, ALongerRouteMustKeepTheStretchLimit) {
  Scenario ring("ABC ADEC");
  ring.network.link(ring.link("BC")).capacity = mbps(1);
  ring.ask('A', "C", 2);
  ring.options.max_stretch = 1.5;
  EXPECT_THAT(ring.plan("mp2p").blocked, IsEmpty());
  ring.options.max_stretch = 1.4;
  EXPECT_THAT(ring.plan("mp2p").blocked, blocked_by("stretch limit of 1.4 has room; the link B>C is full"));
}

TEST(Planning, ALiveTunnelIsSharedForFree) {
  Scenario net("ABCDE DF");
  Occupancy live(net.network);
  const auto placement = live.place(net.lsp("ABCDE", "2211"));
  net.ask('A', "F");
  const Plan plan = net.plan("mptf", live);
  EXPECT_EQ(live.labels(), 4);
  EXPECT_EQ(plan.lsps.at(0).hops, net.lsp("ABCDF", "2211").hops);
}

TEST(Planning, ALiveRouteIsFollowedWithItsDepths) {
  Scenario net("ZABCDE");
  Occupancy live(net.network);
  const auto placement = live.place(net.lsp("ABCDE", "1221"));
  net.ask('Z', "E");
  EXPECT_EQ(net.plan("mptf", live).lsps.at(0).hops, net.lsp("ZABCDE", "11221").hops);
}

TEST(Planning, AMethodIsNotTrusted) {
  Scenario ring("ABC ADEC", "ABC");
  Occupancy live(ring.network);
  const auto blocked = [&](const Lsp& lsp) { return finish_plan({live, ring.demands}, {{{lsp.hops}}}).blocked; };
  EXPECT_THAT(blocked(ring.lsp("ADEC", "111")), blocked_by("did not keep the given route"));
  EXPECT_THAT(blocked(ring.lsp("AB", "1")), blocked_by("does not reach every egress"));
  EXPECT_THAT(blocked(ring.lsp("ABC", "12")), blocked_by("egress pops only one"));
}

class EveryMethod : public testing::TestWithParam<std::string> {};

TEST_P(EveryMethod, CarriesEverythingWhereNothingLimitsIt) {
  for (std::uint32_t seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    Scenario scenario = random_scenario(seed, {.nodes = 7, .demands = 7, .multicast = seed >= 4});
    scenario.network.rules.max_stack.reset();
    const Plan plan = scenario.plan(GetParam());
    scenario.check(plan);
    EXPECT_THAT(plan.blocked, IsEmpty());
    EXPECT_EQ(plan.lsps, scenario.plan(GetParam()).lsps);
  }
}

TEST_P(EveryMethod, KeepsEveryLimitBesideLiveLsps) {
  for (std::uint32_t seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    const Scenario whole = random_scenario(seed, {.nodes = 7, .demands = 10, .limits = true, .multicast = seed >= 12});
    Occupancy live(whole.network);
    std::vector<Occupancy::Placement> placements;
    Plan both;
    for (const std::ptrdiff_t start : {0, 5}) {
      Scenario half = whole;
      half.demands.assign(whole.demands.begin() + start, whole.demands.begin() + start + 5);
      const std::size_t before = live.labels();
      const Plan plan = half.plan(GetParam(), live);
      EXPECT_EQ(live.labels(), before);
      for (const Lsp& lsp : plan.lsps) {
        placements.push_back(live.place(lsp).value());
        both.lsps.push_back(lsp);
      }
      both.blocked.insert(both.blocked.end(), plan.blocked.begin(), plan.blocked.end());
    }
    EXPECT_EQ(whole.check(both).labels, live.labels());
  }
}

INSTANTIATE_TEST_SUITE_P(Builtin, EveryMethod, testing::ValuesIn(all_methods()), [](const auto& method) {
  std::string name = method.param;
  std::ranges::replace_if(name, [](char letter) { return letter == '+' || letter == '-'; }, '_');
  return name;
});

}  // namespace
}  // namespace gmpls::test
