// The PCE with real nodes and switches.
#include "lib/network/input_error.h"
#include "lib/pce/batch.h"
#include "tests/protocol/pce_scenario.h"

namespace gmpls::test {
namespace {

TEST(PceRequests, ARepeatedRequestMayNotAskForAnotherBound) {
  Scenario net("AB BC");
  net.run_pce();
  const auto within = [](double stretch) {
    return [=](control::Addition& it) { it.request.limits.max_stretch = stretch; };
  };
  ASSERT_EQ(net.add("x", "AC", mbps(1), within(2)), "");
  EXPECT_EQ(net.add("x", "AC", mbps(1), within(2)), "");
  EXPECT_EQ(net.add("x", "AC", mbps(1)), "");
  EXPECT_THROW(net.add("x", "AC", mbps(1), within(1.5)), InputError);
  EXPECT_THROW(net.add("x", "AC", mbps(1), [](control::Addition& it) { it.request.max_delay = 1; }), InputError);
}

TEST(PceRequests, PushedAndSignalledLspsShareEntries) {
  Pce net("AC BC CD DE");
  ASSERT_EQ(net.add("x", "AE"), "");
  ASSERT_EQ(net.add("y", "BE", mbps(100), pushed), "");
  EXPECT_EQ(net.labels(), 4);
  EXPECT_EQ(net.pce()->books->packets.labels(), 4);
  EXPECT_EQ(net.reserved('C', 'D'), mbps(200));
  EXPECT_EQ(net.del("x") + net.del("y"), "");
  EXPECT_EQ(leftovers_in(net), "");
}

TEST(PceRequests, ATreeIsReplicatedByTheSwitches) {
  Pce net("AB BC BD");
  ASSERT_EQ(net.add("x", "AB", mbps(1), [](control::Addition& asked) { asked.request.egresses = {"B", "C", "D"}; }),
            "");
  EXPECT_EQ(net.delivers('A', "x"), "BCD");
}

TEST(PceRequests, BadOnesNameTheCauseAndLeaveNothing) {
  Pce net("AB BC", [](NodeConfig& config) { config.max_labels = config.name == "A" ? 0 : 9; });
  EXPECT_THAT([&] { net.add("x", "AZ"); }, testing::ThrowsMessage<InputError>(HasSubstr("unknown node 'Z'")));
  EXPECT_THAT([&] { net.add("x", "ACB"); }, testing::ThrowsMessage<InputError>(HasSubstr("link from A to C")));
  EXPECT_THAT(net.add("x", "AC", mbps(2000)), HasSubstr("A>B"));
  EXPECT_THAT(net.add("x", "CA"), HasSubstr("A"));
  EXPECT_EQ(net.leftovers(), "");
}

TEST(PceRequests, RepeatingOneIsSafe) {
  Pce net("AB");
  ASSERT_EQ(net.add("x", "AB", mbps(600)) + net.add("x", "AB", mbps(600)), "");
  EXPECT_EQ(net.reserved('A', 'B'), mbps(600));
  EXPECT_THROW(net.add("x", "AB", mbps(1)), InputError);
}

TEST(PceRequests, ConcurrentOnesNeverOverbook) {
  Pce net("AB");
  int granted = 0;
  for (int index = 0; index < 10; ++index) {
    pce::add_lsp(net.ask_pce(), {{std::to_string(index), "A", {"B"}, mbps(300)}},
                 {[&](const auto& failure) { granted += failure ? 0 : 1; }});
  }
  net.run_for(1s);
  EXPECT_EQ(granted, 3);
  EXPECT_FALSE(net.counters('B').sent.contains(rsvp::MessageType::path_err));
}

TEST(PceRequests, AStrongerOnePreEmptsTheWeakestWhichIsRerouted) {
  Pce net("AB AC CB");
  ASSERT_EQ(net.add("weak", "AB", mbps(400)) + net.add("middle", "AB", mbps(400), priority(5)), "");
  ASSERT_EQ(net.add("strong", "AB", mbps(500),
                    [](control::Addition& asked) {
                      priority(1)(asked);
                      asked.route.items = {"A", "B"};
                    }),
            "");
  net.run_for(1s);
  EXPECT_EQ(net.route_of("middle"), "AB");
  EXPECT_EQ(net.reserved('C', 'B'), mbps(400));
  EXPECT_EQ(net.delivers('A', "weak"), "B");
}

TEST(PceRequests, AFullStoreRefusesAndChangesNothing) {
  Pce net("AB");
  ASSERT_EQ(net.add("kept", "AB"), "");
  net.pce_store().fault = "the disk is full";
  EXPECT_EQ(net.add("x", "AB"), "the disk is full");
  EXPECT_EQ(net.del("kept"), "the disk is full");
  EXPECT_EQ(net.delivers('A', "kept"), "B");
  net.pce_store().fault.reset();
  net.store(NodeId{0}).fault = "the disk is full";
  EXPECT_EQ(net.add("x", "AB"), "at A: the disk is full");
  net.store(NodeId{0}).fault.reset();
  net.run_for(2s);
  EXPECT_EQ(net.del("kept"), "");
  EXPECT_EQ(net.leftovers(), "");
}

TEST(PceRequests, TheBooksFollowAChangeThatItsIngressMadeButCouldNotStore) {
  Pce net("AB");
  ASSERT_EQ(net.add("x", "AB"), "");
  net.store(NodeId{0}).fault = "the disk is full";
  EXPECT_EQ(net.request([](pce::State& state, pce::Completion done) {
    pce::change_lsp(state, {"x", mbps(300)}, std::move(done));
  }),
            "it is changed, but: at A: the disk is full");
  net.run_for(1s);
  EXPECT_EQ(net.reserved('A', 'B'), mbps(300));
  EXPECT_EQ(net.pce()->books->packets.load(LinkId{0}), mbps(300));
}

TEST(PceRequests, ALongPlanIsInstalledWholeThoughANodeJoinsMeanwhile) {
  constexpr std::size_t count = 17'000;
  Scenario net("AB BC");
  net.kill_daemon(Scenario::id('A'));
  net.run_pce();
  const pce::Snapshot snapshot = pce::take_snapshot(net.ask_pce());
  const Network& network = snapshot.te->network();
  std::vector<Demand> demands;
  while (demands.size() < count) {
    demands.push_back({std::to_string(demands.size()), network.node_named("B"), {network.node_named("C")}, {}});
  }
  pce::BatchResult result;
  pce::install_plan(net.ask_pce(), snapshot, pce::plan_beside(snapshot, methods(), "mp2p", demands, {}), {}, 0, true,
                    [&](const pce::BatchResult& so_far) { result = so_far; });
  ASSERT_LT(net.pce()->records.size(), count);
  net.start_daemon(Scenario::id('A'));
  net.run_for(5s);
  EXPECT_EQ(result.succeeded, count);
  EXPECT_EQ(net.sessions('C'), count);
  EXPECT_EQ(net.pce()->plans_under_way, 0);
}

TEST(PceRequests, ADeleteAtAnyMomentOfASetupOrARerouteLeavesNothing) {
  for (const Install install : {Install::signal, Install::push}) {
    for (Duration delay = 0ms; delay < 40ms; delay += 700us) {
      Pce net("AB BD AC CD");
      pce::add_lsp(net.ask_pce(), {{.name = "x", .ingress = "A", .egresses = {"D"}, .install = install}},
                   {[](const auto&) {}});
      net.run_for(std::min<Duration>(delay, 20ms));
      net.cut('B', 'D');
      net.run_for(delay - std::min<Duration>(delay, 20ms));
      if (net.pce()->records.contains("x")) {
        EXPECT_EQ(net.del("x"), "");
      }
      EXPECT_EQ(net.leftovers(), "") << delay.count();
    }
  }
}

TEST(PceRerouting, ByPriorityWithoutOverfillingAndAgainWhenTheLinkIsBack) {
  Pce net("AB BD AC CD");
  ASSERT_EQ(net.add("filler", "ACD", mbps(500), priority(0)), "");
  ASSERT_EQ(net.add("a-weak", "AD", mbps(400)) + net.add("z-strong", "AD", mbps(400), priority(3)), "");
  net.cut('B', 'D');
  net.run_for(1ms);
  EXPECT_FALSE(net.is_up("a-weak") || net.is_up("z-strong"));
  net.run_for(100ms);
  EXPECT_EQ(net.delivers('A', "z-strong"), "D");
  EXPECT_THAT(net.reason("a-weak"), HasSubstr("full"));
  net.cut('B', 'D', false);
  net.run_for(1s);
  EXPECT_EQ(net.delivers('A', "a-weak"), "D");
}

TEST(PceRerouting, ASecondFailureAtAnyMomentOfTheFirstReroute) {
  for (Duration delay = 0ms; delay < 15ms; delay += 500us) {
    Pce net("AB BE AC CE AD DE");
    ASSERT_EQ(net.add("x", "AE"), "");
    net.cut('B', 'E');
    net.run_for(delay);
    net.cut('C', 'E');
    net.run_for(2s);
    EXPECT_EQ(net.delivers('A', "x"), "E") << delay.count();
    EXPECT_EQ(net.labels(), 2);
  }
}

TEST(PceRerouting, AroundADeadNode) {
  Pce net("AB BD AC CD");
  ASSERT_EQ(net.add("x", "AD", mbps(1), pushed), "");
  net.kill_daemon(Scenario::id('B'));
  net.kill_switch(Scenario::id('B'));
  net.run_for(3s);
  EXPECT_EQ(net.delivers('A', "x"), "D");
  net.start_switch(Scenario::id('B'));
  net.start_daemon(Scenario::id('B'));
  net.run_for(1s);
  EXPECT_EQ(net.labels('B'), 0);
}

TEST(PceRestart, WithItsStoreOrWithoutItKnowsEveryLspAndBooksEachOnce) {
  for (const bool keeps_store : {true, false}) {
    Pce net("AB BC");
    ASSERT_EQ(net.add("signalled", "AC") + net.add("pushed", "CA", mbps(100), pushed) + net.add("gone", "AB"), "");
    net.kill_pce();
    if (!keeps_store) {
      net.pce_store() = {};
    }
    ASSERT_EQ(net.signal(net.spec("local", "ABC")), "");
    net.ask(NodeId{0}).delete_lsp("gone", true, net.now(), [](const control::Reply&) {});
    net.run_for(1s);
    const std::string before = net.tables();
    net.run_pce();
    net.run_for(1s);
    EXPECT_EQ(net.tables(), before);
    EXPECT_EQ(net.pce()->records.size(), 3);
    EXPECT_EQ(net.pce()->books->packets.load(*net.pce()->te.arriving_at({net.link('A', 'B').remote_address})),
              mbps(200));
    EXPECT_EQ(net.del("signalled") + net.del("pushed") + net.del("local"), "");
    EXPECT_EQ(net.leftovers(), "");
  }
}

TEST(PceRestart, TheBooksFollowAChangeThatWasMadeMeanwhileAndThenLostItsLabels) {
  Pce net("AB", Scenario::plain_rsvp);
  ASSERT_EQ(net.add("x", "AB"), "");
  pce::change_lsp(net.ask_pce(), {"x", mbps(300)}, {[](const auto&) {}});
  net.run_for(1ms);
  net.kill_pce();
  net.run_for(1s);
  // Whatever the new PCE signals gets no answer, so it can know of the change only from the report.
  net.drop = [changed = net.agent(NodeId{0})->engine().active_key("x")](const Scenario::Sent& sent) {
    return sent.type == rsvp::MessageType::path &&
           std::get<rsvp::Path>(rsvp::decode(sent.bytes, enterprise)->body).key() != changed;
  };
  net.restart_node('A');
  net.run_pce();
  net.run_for(1s);
  EXPECT_EQ(net.record("x").request.bandwidth, mbps(300));
  net.drop = {};
  net.run_for(60s);
  EXPECT_EQ(net.delivers('A', "x"), "B");
  EXPECT_EQ(net.reserved('A', 'B'), mbps(300));
  EXPECT_EQ(net.pce()->books->packets.load(LinkId{0}), mbps(300));
}

TEST(NodeRestart, ALabelThatAPushedLspTookBackIsNotReusedWhileOthersMaySendOnIt) {
  Pce net("AB BC CD");
  ASSERT_EQ(net.add("signalled", "AC") + net.add("pushed", "BC", mbps(1), pushed), "");
  ASSERT_EQ(net.labels('C'), 1);
  net.drop = [](const Scenario::Sent& sent) { return sent.from == 'C'; };
  net.restart_node('C');
  net.run_for(10ms);
  ASSERT_EQ(net.del("pushed"), "");
  net.run_for(1s);
  ASSERT_EQ(net.add("onward", "BD", mbps(1), pushed), "");
  EXPECT_EQ(net.delivers('A', "signalled"), "");
}

TEST(PceTopology, ANodeWithOtherRulesOrATakenAddressIsRefused) {
  EXPECT_THAT([] { Pce("AB", [](NodeConfig& config) { config.rules.php = config.name == "B"; }); },
              testing::ThrowsMessage<std::invalid_argument>(HasSubstr("rules")));
  EXPECT_THAT([] { Pce("AB", [](NodeConfig& config) { config.router_id = {1}; }); },
              testing::ThrowsMessage<std::invalid_argument>(HasSubstr("router id")));
}

TEST(PceTopology, AnOrdinaryRouterIsCrossedWithOneLabelAndNeverPushedTo) {
  Scenario net("AB BC CD");
  net.run_pce({net.config(Scenario::id('B'))});
  ASSERT_EQ(net.add("x", "ABCD", mbps(1), [](control::Addition& asked) { asked.route.depths = {2, 2, 1}; }), "");
  EXPECT_EQ(net.delivers('A', "x"), "D");
  EXPECT_FALSE(net.sent_by<rsvp::Path>('A').back().depths);
  EXPECT_THAT(net.add("y", "AD", mbps(1), pushed), HasSubstr("ordinary router"));
}

}  // namespace
}  // namespace gmpls::test
