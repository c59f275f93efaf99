// What must hold when there are more LSPs than the PCE or a switch takes in one step.
#include "lib/aols/selector.h"
#include "lib/pce/repairs.h"
#include "lib/rsvp/engine/lsp_state.h"
#include "tests/protocol/pce_scenario.h"

namespace gmpls::test {
namespace {

TEST(ManyLsps, APacketTakesTheStandbyBeforeItsPairHasHadItsTurn) {
  constexpr std::size_t count = 2000;
  const Interface cut{Ipv4{1}};
  aols::Alarms alarms(Ipv4{9});
  std::vector<Selection> changes;
  aols::Selector selector(alarms, changes);
  for (std::size_t index = 0; index < count; ++index) {
    const std::string name = std::to_string(index);
    selector.set(name, {name, false, {cut}});
    selector.set(standby_name(name), {name, true, {{Ipv4{2}}}});
  }
  alarms.set_own({cut});
  selector.alarms_changed();
  EXPECT_LT(changes.size(), count);
  for (std::size_t index = 0; index < count; ++index) {
    ASSERT_EQ(selector.entry_for(std::to_string(index)), standby_name(std::to_string(index)));
  }
  // Erasing a pair moves another, which must not be passed over.
  selector.remove("0", {"0", false});
  selector.remove(standby_name("0"), {"0", true});
  while (selector.next_deadline() != never) {
    selector.advance({});
  }
  EXPECT_EQ(selector.on_standby().size(), count - 1);
}

TEST(ManyLsps, PriorityDecidesWhoIsReroutedThoughItTakesSeveralPasses) {
  Pce net("AB BC AD DE EC");
  net.ask_pce().settings.moves_per_pass = 2;
  ASSERT_EQ(net.add("filler", "ADEC", mbps(500), priority(0)), "");
  for (std::uint8_t level = 7; level > 0; --level) {
    ASSERT_EQ(net.add(std::to_string(level), "AC", mbps(100), priority(level)), "");
  }
  net.cut('B', 'C');
  net.run_for(5s);
  for (int level = 1; level <= 7; ++level) {
    EXPECT_EQ(net.route_of(std::to_string(level)), level <= 5 ? "ADEC" : "") << level;
  }
}

TEST(ManyLsps, APassOfRepairsThatTookLongStillHasItsRest) {
  Pce net("AB BC");
  ASSERT_EQ(net.add("stranded", "AC", mbps(100)), "");
  net.cut('B', 'C');
  net.run_for(5s);
  pce::State& state = net.ask_pce();
  state.plan_repairs();
  pce::run_repairs(state);
  const Duration rest = state.repairs.earliest_pass - state.now;
  ASSERT_GT(rest, Duration());

  state.now += 2 * rest;
  const TimePoint ended = state.now;
  state.plan_repairs();
  pce::begin_rest(state);
  EXPECT_EQ(state.repairs.next_pass, ended + rest);

  // Other work does not put the next pass off again.
  state.now += rest / 2;
  pce::begin_rest(state);
  EXPECT_EQ(state.repairs.next_pass, ended + rest);
}

TEST(ManyLsps, AFloodOfEventsStillReachesTheStore) {
  Pce net("AB");
  for (const char* text : {"first", "second"}) {
    for (int index = 0; index < 300; ++index) {
      net.ask_pce().log("test", text);
    }
    net.run_for(200ms);
  }
  EXPECT_LT(net.pce()->events_stored, net.pce()->events_logged);
  net.run_for(2s);
  net.kill_pce();
  net.run_pce();
  EXPECT_EQ(std::ranges::count(net.pce()->events, "second", &pce::NetworkEvent::text), 300);
}

TEST(ManyLsps, ThoseThatShareTheirObjectsStillGoTheirOwnWays) {
  Scenario net("AB BC BD");
  constexpr std::size_t count = 1100;
  const auto route_of = [](std::size_t index) { return index % 2 == 0 ? "ABC" : "ABD"; };
  for (std::size_t index = 0; index < count; ++index) {
    ASSERT_EQ(net.signal(net.spec(std::to_string(index), route_of(index), Rate{})), "");
  }
  ASSERT_EQ(net.signal(net.spec(std::to_string(count - 2), "ABC", mbps(5))), "");
  net.run_for(200s);
  EXPECT_EQ(net.reserved('B', 'C'), mbps(5));
  EXPECT_EQ(net.sessions('B'), count);
  for (std::size_t index = count - 10; index < count; ++index) {
    EXPECT_EQ(net.delivers('A', std::to_string(index)), std::string(route_of(index)).substr(2));
  }
}

TEST(ManyLsps, TheirStateFitsTheAllocatorsSize) {
  constexpr std::size_t size_class = 640;
  EXPECT_LE(sizeof(rsvp::LspState), size_class);
}

}  // namespace
}  // namespace gmpls::test
