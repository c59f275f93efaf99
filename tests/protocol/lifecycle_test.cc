// What becomes of LSPs when nodes hang, go away and come back, and when the network changes under them.
#include "lib/pce/batch.h"
#include "lib/plan/planning.h"
#include "tests/protocol/pce_scenario.h"

namespace gmpls::test {
namespace {

using sim::Part;
using testing::Contains;

/// A to C by B, or the long way by D and E.
constexpr std::string_view two_ways = "AB BC AD DE EC";

void few_wavelengths(NodeConfig& config) {
  config.converters = 0;
  for (LinkConfig& link : config.links) {
    link.wavelengths = 2;
  }
}

TEST(HungNode, DelaysNoLspThatCanAvoidIt) {
  for (const Part part : {Part::daemon, Part::optical_switch}) {
    for (const Install install : {Install::signal, Install::push}) {
      Pce net("AB BC AD DE EC EF FG FH HG");
      ASSERT_EQ(net.add("x", "AC", mbps(1), [&](auto& asked) { asked.request.install = install; }), "");
      ASSERT_EQ(net.add("far", "FG"), "");
      net.freeze(Scenario::id('B'), part, true);
      net.cut('A', 'B');
      net.cut('F', 'G');
      net.run_for(100ms);
      EXPECT_EQ(net.delivers('A', "x") + net.delivers('F', "far"), "CG");
      net.run_for(5s);
      net.freeze(Scenario::id('B'), part, false);
      net.run_for(1s);
      EXPECT_THAT(net.audit_faults(), IsEmpty());
    }
  }
}

TEST(HungNode, ASetupThatMeetsOneGoesRoundItOrFailsWithItsName) {
  for (const Install install : {Install::signal, Install::push}) {
    Pce net(two_ways);
    const auto how = [&](auto& asked) { asked.request.install = install; };
    net.freeze(Scenario::id('B'), Part::daemon, true);
    ASSERT_EQ(net.add("x", "AC", mbps(1), how), "");
    EXPECT_EQ(net.route_of("x"), "ADEC");
    EXPECT_EQ(net.add("y", "ABC", mbps(1), how), "the node B is not available: it does not answer");
    EXPECT_EQ(net.del("x"), "");
    net.freeze(Scenario::id('B'), Part::daemon, false);
    net.run_for(1s);
    EXPECT_EQ(net.leftovers(), "");
  }
}

TEST(HungNode, AChangeThroughOneIsGivenUpAndTheTrafficStays) {
  Pce net(two_ways);
  ASSERT_EQ(net.add("x", "AC"), "");
  net.freeze(Scenario::id('D'), Part::daemon, true);
  EXPECT_THAT(net.set({.name = "x", .route = {{"A", "D", "E", "C"}}}), HasSubstr("D is not available"));
  EXPECT_EQ(net.delivers('A', "x"), "C");
  EXPECT_EQ(net.set({"x", mbps(200)}), "");
  EXPECT_EQ(net.route_of("x"), "ABC");
}

TEST(LostReply, IsAskedForAgain) {
  for (const Install install : {Install::signal, Install::push}) {
    for (int lost = 0; lost < 12; ++lost) {
      Pce net(two_ways);
      net.conditions.on_report = [count = lost](NodeId, const control::Report& report) mutable {
        return !std::holds_alternative<control::Reply>(report) || count-- != 0;
      };
      EXPECT_EQ(net.add("x", "AC", mbps(1), [&](auto& asked) { asked.request.install = install; }), "") << lost;
      EXPECT_EQ(net.set({"x", mbps(2)}), "") << lost;
      EXPECT_EQ(net.del("x"), "") << lost;
      EXPECT_EQ(net.leftovers(), "") << lost;
    }
  }
}

TEST(AbsentIngress, WhatItBookedIsFreedOnceItsRouteIsDark) {
  for (const Install install : {Install::signal, Install::push}) {
    Pce net("AB BC CD");
    const auto how = [&](auto& asked) { asked.request.install = install; };
    ASSERT_EQ(net.add("x", "AC", mbps(900), how), "");
    net.power_off(Scenario::id('A'));
    EXPECT_THAT(net.add("n", "BD", mbps(500)), HasSubstr("full"));
    net.run_for(4s);
    EXPECT_EQ(net.del("x"), "");
    EXPECT_EQ(net.add("n", "BD", mbps(500), how), "");
    // Neither time nor a restart may give its labels to others, since it comes back with its entry.
    net.run_for(400s);
    net.kill_pce();
    net.restart_node('B');
    net.run_pce();
    net.run_for(1s);
    net.conditions.on_tables_changed = [&] { EXPECT_EQ(net.delivers('A', "x"), ""); };
    net.power_on('A');
    net.run_for(2s);
    EXPECT_THAT(net.audit_faults(), IsEmpty());
    EXPECT_EQ(net.del("n"), "");
    EXPECT_EQ(net.leftovers(), "");
  }
}

TEST(AbsentIngress, WhoseSwitchStillSendsKeepsItsBookingUnlessForced) {
  Pce net("AB BC");
  ASSERT_EQ(net.add("x", "AC", mbps(900)), "");
  net.kill_daemon(Scenario::id('A'));
  EXPECT_THAT(net.del("x"), HasSubstr("goes on when it is back"));
  EXPECT_THAT(net.add("n", "BC", mbps(500)), HasSubstr("full"));
  EXPECT_EQ(
      net.request([](pce::State& state, pce::Completion done) { pce::force_deletion(state, "x", std::move(done)); }),
      "");
  EXPECT_EQ(net.add("x", "BC", mbps(500)), "");
  net.start_daemon(Scenario::id('A'));
  net.run_for(2s);
  EXPECT_EQ(net.record("x").request.ingress, "B");
  EXPECT_THAT(net.agent(Scenario::id('A'))->names(), IsEmpty());
}

TEST(Debts, ANodeThatWasAwayDropsTheOldLspOfAReusedName) {
  Pce net(two_ways);
  ASSERT_EQ(net.add("x", "ABC", mbps(900), pushed), "");
  net.kill_daemon(Scenario::id('B'));
  ASSERT_EQ(net.del("x"), "");
  ASSERT_EQ(net.add("x", "ADEC", mbps(900), pushed), "");
  net.kill_pce();
  net.run_pce();
  net.start_daemon(Scenario::id('B'));
  net.run_for(20s);
  EXPECT_EQ(net.labels('B'), 0);
  EXPECT_THAT(net.audit_faults(), IsEmpty());
}

TEST(Debts, ADaemonWhoseSwitchWasAwayDropsWhatHasMoved) {
  Pce net(two_ways);
  ASSERT_EQ(net.add("x", "AC", mbps(700)), "");
  net.kill_switch(Scenario::id('B'));
  net.run_for(3s);
  net.start_switch(Scenario::id('B'));
  net.run_for(100ms);
  EXPECT_EQ(net.reserved('B', 'C'), Rate{});
}

TEST(Homecoming, AfterTheHoldTimeAndWithNoGap) {
  Pce net(two_ways);
  ASSERT_EQ(net.add("x", "AC"), "");
  net.cut('B', 'C');
  net.run_for(1s);
  net.conditions.on_tables_changed = [&] { EXPECT_EQ(net.delivers('A', "x"), "C"); };
  net.cut('B', 'C', false);
  net.run_for(8s);
  net.cut('B', 'C');
  net.cut('B', 'C', false);
  net.run_for(8s);
  EXPECT_EQ(net.route_of("x"), "ADEC");
  net.kill_pce();
  net.run_pce();
  net.run_for(11s);
  EXPECT_EQ(net.route_of("x"), "ABC");
}

TEST(Homecoming, CanBeTurnedOffButNotForAnLspThatIsDownForWantOfIt) {
  Pce net(two_ways);
  net.ask_pce().settings.revert_after.reset();
  ASSERT_EQ(net.add("x", "AC", mbps(600), priority(1)), "");
  ASSERT_EQ(net.add("pinned", "ADEC", mbps(300)), "");
  const auto cut_and_mend = [&] {
    net.cut('B', 'C');
    net.run_for(1s);
    net.cut('B', 'C', false);
    net.run_for(1s);
  };
  cut_and_mend();
  net.run_for(60s);
  EXPECT_EQ(net.route_of("x"), "ADEC");
  ASSERT_EQ(net.del("x"), "");
  ASSERT_EQ(net.add("x", "AC", mbps(800), priority(1)), "");
  cut_and_mend();
  EXPECT_EQ(net.route_of("x") + net.route_of("pinned"), "ABCADEC");
}

TEST(Homecoming, ANetworkUnderTightBudgetsCarriesEverythingAgainWithNoMoreLabels) {
  for (const char one : std::string("ABCDEF")) {
    Pce net("AB BC CD DE EF FA", [](NodeConfig& config) { config.max_labels = 4; });
    const pce::Snapshot snapshot = pce::take_snapshot(net.ask_pce());
    std::vector<Demand> demands;
    for (std::uint32_t pair = 0; pair < 36; ++pair) {
      if (pair / 6 != pair % 6) {
        demands.push_back({"", NodeId{pair / 6}, {NodeId{pair % 6}}, mbps(1)});
      }
    }
    pce::install_plan(net.ask_pce(), snapshot,
                      pce::plan_beside(snapshot, methods(), "auto", demands, {.iterations = 500}), {}, 0, true,
                      [](const auto&) {});
    net.run_for(1s);
    const std::size_t labels = net.labels();
    const char other = one == 'F' ? 'A' : static_cast<char>(one + 1);
    net.cut(one, other);
    net.run_for(2s);
    net.cut(one, other, false);
    net.run_for(3s);
    EXPECT_THAT(net.audit_faults(), IsEmpty()) << one;
    net.run_for(12s);
    EXPECT_LE(net.labels(), labels) << one;
  }
}

TEST(Reroute, KeepsTheMethodTheDepthsAndTheLimits) {
  Pce net("AB BC AD DE EC CF");
  ASSERT_EQ(net.add("own", "AC", mbps(1), [](auto& asked) { asked.request.method = "swap"; }), "");
  ASSERT_EQ(net.add("deep", "ADECF", mbps(1), [](auto& asked) { asked.route.depths = {1, 2, 1, 1}; }), "");
  net.reload('A', 'B', [](LinkConfig& link) { link.delay = 1; });
  for (const std::string_view link : {"BC", "AD", "DE", "EC", "CF"}) {
    net.reload(link[0], link[1], [](LinkConfig& config) { config.delay = 1; });
  }
  net.run_for(10ms);
  ASSERT_EQ(net.add("quick", "AC", mbps(1), [](auto& asked) { asked.request.max_delay = 2.5; }), "");
  net.cut('D', 'E');
  net.run_for(1s);
  net.cut('D', 'E', false);
  net.cut('B', 'C');
  net.run_for(1s);
  EXPECT_EQ(net.record("own").working.current()->spec.sharing, Sharing::own);
  EXPECT_EQ(net.record("deep").working.current()->spec.route[1].depth, 2);
  EXPECT_THAT(net.reason("quick"), HasSubstr("2.5"));
}

/// Leaves a channel on each of A>B and B>C, but not the same one.
void take_clashing_channels(Pce& net) {
  for (const std::string ends : {"AB", "BC"}) {
    const auto on_its_channel = [&](control::Addition& asked) {
      lit(asked);
      asked.request.options.label_set = parse_wavelengths(ends == "AB" ? "0" : "1");
    };
    ASSERT_EQ(net.add(ends, ends, {}, on_its_channel), "");
  }
}

TEST(Reroute, AWavelengthLspThatIsRefusedTriesAnotherRoute) {
  Pce net("AB BC AD DE EC", few_wavelengths);
  // Nodes of the first release do not report their channels, so the PCE learns of the clash only by trying.
  net.conditions.on_report = [](NodeId, const auto& report) {
    return !std::holds_alternative<control::SpectrumReport>(report);
  };
  take_clashing_channels(net);
  ASSERT_EQ(net.add("w", "AC", {}, lit), "");
  EXPECT_EQ(net.route_of("w"), "ADEC");
  EXPECT_TRUE(net.counters('B').sent.contains(rsvp::MessageType::path_err));
}

TEST(Reroute, AWavelengthLspIsGivenARouteOnWhichAChannelRunsTheWholeWay) {
  Pce net("AB BC AD DE EC", few_wavelengths);
  take_clashing_channels(net);
  ASSERT_EQ(net.add("w", "AC", {}, lit), "");
  EXPECT_EQ(net.route_of("w"), "ADEC");
  EXPECT_FALSE(net.counters('B').sent.contains(rsvp::MessageType::path_err));
}

TEST(Trees, KeepServingTheLeavesThatTheyCanReachAndShowTheRest) {
  Pce net(two_ways);
  ASSERT_EQ(net.add("tv", "AB", mbps(1), [](auto& asked) { asked.request.egresses = {"B", "E"}; }), "");
  net.conditions.on_tables_changed = [&] { EXPECT_THAT(net.delivers('A', "tv"), HasSubstr("B")); };
  net.cut('D', 'E');
  net.run_for(1s);
  EXPECT_EQ(net.delivers('A', "tv"), "BE");
  net.cut('E', 'C');
  net.run_for(1s);
  EXPECT_EQ(net.condition("tv").kind, pce::Condition::Kind::partial);
  EXPECT_THAT(net.condition("tv").missing, ElementsAre("E"));
  net.cut('D', 'E', false);
  net.run_for(1s);
  EXPECT_EQ(net.delivers('A', "tv"), "BE");
  EXPECT_TRUE(net.is_up("tv"));
}

TEST(Shown, APushedLspIsDownAtItsIngressWhileItsFirstLinkIs) {
  Pce net("AB");
  ASSERT_EQ(net.add("x", "AB", mbps(1), pushed), "");
  net.kill_pce();
  net.cut('A', 'B');
  net.run_for(10ms);
  EXPECT_EQ(net.agent(NodeId{0})->status("x")->phase, LspPhase::down);
}

TEST(Reload, AsFewLspsAsNeedBeLeaveALinkThatHasShrunkAndTheRestAreFlagged) {
  Pce net(two_ways);
  ASSERT_EQ(net.add("weak", "AC", mbps(400)), "");
  ASSERT_EQ(net.add("strong", "AC", mbps(400), priority(1)), "");
  ASSERT_EQ(net.add("pinned", "ABC", mbps(100)), "");
  net.reload('A', 'B', [](LinkConfig& link) { link.capacity = mbps(500); });
  net.run_for(1s);
  EXPECT_EQ(net.route_of("weak") + net.route_of("strong"), "ADECABC");
  net.reload('A', 'B', [](LinkConfig& link) { link.capacity = mbps(50); });
  net.run_for(1s);
  EXPECT_EQ(net.pce()->books->packets.load(LinkId{0}), mbps(100));
  EXPECT_THAT(net.audit_faults(), Contains("'pinned' should move: the link A>B is over its capacity"));
  net.reload('A', 'B', [](LinkConfig& link) { link.capacity = mbps(1000); });
  net.run_for(1s);
  EXPECT_THAT(net.audit_faults(), IsEmpty());
}

TEST(Reload, AnLspLeavesALinkThatHasJoinedAGroupThatItExcludes) {
  Pce net(two_ways);
  ASSERT_EQ(net.add("x", "AC", mbps(1), [](auto& asked) { asked.request.options.affinities = {.exclude_any = 2}; }),
            "");
  net.conditions.on_tables_changed = [&] { EXPECT_EQ(net.delivers('A', "x"), "C"); };
  net.reload('A', 'B', [](LinkConfig& link) { link.groups = 2; });
  net.run_for(30s);
  EXPECT_EQ(net.route_of("x"), "ADEC");
}

TEST(AdministrativeState, ChangesInPlaceEvenOnAFullFibre) {
  Pce net("AB BC", few_wavelengths);
  ASSERT_EQ(net.add("a", "AC", {}, lit), "");
  ASSERT_EQ(net.add("b", "AC", {}, lit), "");
  ASSERT_EQ(net.add("p", "AC", mbps(1000), pushed), "");
  const std::string tables = net.tables();
  for (const std::string name : {"a", "p"}) {
    const InstanceId instance = net.record(name).working.current()->spec.instance;
    EXPECT_EQ(net.set({.name = name, .admin_down = true}), "");
    EXPECT_EQ(net.delivers('A', name), "");
    net.run_for(200s);
    EXPECT_EQ(net.set({.name = name, .admin_down = false}), "");
    EXPECT_EQ(net.delivers('A', name), "C");
    EXPECT_EQ(net.record(name).working.current()->spec.instance, instance);
  }
  EXPECT_EQ(net.tables(), tables);
  EXPECT_TRUE(
      std::ranges::any_of(net.sent_by<rsvp::Path>('B'), [](const rsvp::Path& path) { return path.admin.has_value(); }));
}

TEST(TeDatabase, ANodeThatJoinsRenumbersAndRebooksNothing) {
  Scenario net("AB BC");
  net.kill_daemon(Scenario::id('A'));
  net.run_pce();
  ASSERT_EQ(net.add("x", "BC"), "");
  const pce::Booking* booking = net.pce()->records.at("x").working.current()->booking.get();
  net.start_daemon(Scenario::id('A'));
  net.run_for(1s);
  EXPECT_EQ(net.pce()->network().describe(LinkId{0}), "B>C");
  EXPECT_EQ(net.pce()->records.at("x").working.current()->booking.get(), booking);
  EXPECT_EQ(net.add("y", "AC"), "");
}

struct Reoptimising : Pce {
  using Pce::Pce;

  Reoptimisation plan() {
    snapshot = pce::take_snapshot_for_moves(ask_pce());
    return plan_reoptimisation(methods(), "auto", snapshot.te->network(), snapshot.running, {.iterations = 200});
  }
  pce::BatchResult carry_out(const Reoptimisation& better) {
    pce::BatchResult result;
    pce::make_moves(ask_pce(), snapshot, better.rounds, "auto", Objective::labels,
                    [&](const auto& it) { result = it; });
    run_for(10s);
    return result;
  }

  pce::Snapshot snapshot;
};

TEST(Reoptimise, MovesOthersToMakeRoomForAnLspThatIsDown) {
  Reoptimising net("AB BC AD DE EC BF FC");
  ASSERT_EQ(net.add("wide", "AC", mbps(600)), "");
  ASSERT_EQ(net.add("other", "FC", mbps(600)), "");
  ASSERT_EQ(net.add("filler", "BA", mbps(600)), "");
  net.cut('F', 'C');
  net.run_for(1s);
  ASSERT_FALSE(net.is_up("other"));
  const Reoptimisation better = net.plan();
  EXPECT_EQ(std::pair(better.before.down, better.after.down), std::pair(1UL, 0UL));
  EXPECT_THAT(net.carry_out(better).failures, IsEmpty());
  EXPECT_EQ(net.route_of("wide") + net.route_of("other"), "ADECFBC");
}

TEST(Reoptimise, TakesItsMovesBackIfTheRestFailAndItIsWorseOff) {
  Reoptimising net(two_ways);
  ASSERT_EQ(net.add("x", "AC"), "");
  net.plan();
  Lsp detour = net.snapshot.running.movable.front();
  detour.hops = {{LinkId{4}}, {LinkId{6}}, {LinkId{8}}};
  Lsp unknown = detour;
  unknown.name = "gone";
  const pce::BatchResult result = net.carry_out({.rounds = {{detour}, {unknown}}});
  EXPECT_EQ(result.failures.size(), 2);
  EXPECT_EQ(net.route_of("x"), "ABC");
}

TEST(Audit, ReportsOnTheNodesThatAnswerAndNamesTheRest) {
  Pce net(two_ways);
  ASSERT_EQ(net.add("x", "AC"), "");
  ASSERT_EQ(net.add("y", "ADEC", mbps(1), pushed), "");
  net.kill_daemon(Scenario::id('E'));
  const audit::Findings findings = audit::audit(sim::survey_of(net));
  EXPECT_EQ(findings.probes, 2);
  EXPECT_THAT(findings.faults, ElementsAre(HasSubstr("no answer from E"), HasSubstr("E is not available")));
}

TEST(StateMachine, EveryPhaseThatWaitsHasADeadlineAndAWayOn) {
  using enum pce::Phase;
  const pce::Deadlines deadlines{1s, 1s, 1s};
  for (const pce::Phase phase : {queued, installing, cancelling, amending, draining, stopping, releasing}) {
    EXPECT_NE(pce::deadline_of(phase, TimePoint(), deadlines), never) << to_string(phase);
    const auto next = pce::step(phase, pce::Input::timeout, TimePoint(), deadlines);
    EXPECT_TRUE(next && next->next != phase) << to_string(phase);
  }
}

TEST(Restarting, KeepsAPushedHopThatIsOverALoweredCapacity) {
  Pce net("AB BC");
  ASSERT_EQ(net.add("x", "ABC", mbps(700), pushed), "");
  net.reload('B', 'C', [](LinkConfig& link) { link.capacity = mbps(300); });
  net.kill_daemon(Pce::id('B'));
  net.start_daemon(Pce::id('B'));
  net.run_for(30s);
  EXPECT_EQ(net.delivers('A', "x"), "C");
  EXPECT_EQ(net.reserved('B', 'C'), mbps(700));
}

}  // namespace
}  // namespace gmpls::test
