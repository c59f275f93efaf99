// Changing a network that is up: sync, drain and forget.
#include "lib/pce/upkeep.h"

#include "lib/network/input_error.h"
#include "lib/pce/sync.h"
#include "tests/protocol/pce_scenario.h"

namespace gmpls::test {
namespace {

struct Kept : Pce {
  Kept() : Pce("AB BC AD DE EC") {}

  pce::BatchResult drain(const std::vector<std::string>& nodes) {
    std::optional<pce::BatchResult> result;
    pce::drain(ask_pce(), pce::resource_named(ask_pce(), nodes), [&](const auto& it) { result = it; });
    EXPECT_TRUE(run_until([&] { return result.has_value(); }, 5s));
    return result.value_or(pce::BatchResult());
  }
  std::string undrain(const std::vector<std::string>& nodes) {
    return request([&](pce::State& state, const pce::Completion& it) {
      pce::undrain(state, pce::resource_named(state, nodes), it.done);
    });
  }
  std::string forget(const std::string& node) {
    return request([&](pce::State& state, const pce::Completion& it) { pce::forget_node(state, node, it.done); });
  }

  static Demand demand(const std::string& name, std::string_view ends, std::int64_t megabits) {
    Demand made{name, id(ends.front()), {}, mbps(megabits)};
    std::ranges::transform(ends.substr(1), std::back_inserter(made.to), id);
    return made;
  }
  /// Returns the numbers added, changed and deleted.
  std::vector<std::size_t> sync(const std::vector<Demand>& demands) {
    const pce::Difference difference = pce::difference_from(ask_pce(), demands);
    const std::uint64_t origin = pce::digest(pce()->network(), demands);
    pce::reconcile(ask_pce(), difference, origin, [](const auto& result) { EXPECT_THAT(result.failures, IsEmpty()); });
    run_for(1s);
    const pce::Snapshot snapshot = pce::take_snapshot(ask_pce());
    pce::install_plan(ask_pce(), snapshot, pce::plan_beside(snapshot, methods(), "mp2p", difference.added, {}), {},
                      origin, true, [](const auto& result) { EXPECT_THAT(result.failures, IsEmpty()); });
    run_for(1s);
    return {difference.added.size(), difference.changed.size(), difference.deleted.size()};
  }
};

TEST(Sync, AddsChangesAndDeletesOnlyWhatDiffersAndThenDoesNothing) {
  Kept net;
  ASSERT_EQ(net.add("by-hand", "AC"), "");
  std::vector<Demand> file{Kept::demand("named", "AC", 10), Kept::demand("", "BD", 10),
                           Kept::demand("", "BD", 5),       Kept::demand("", "EA", 1),
                           Kept::demand("tv", "ABE", 1),    Kept::demand("moves", "AB", 1)};
  EXPECT_THAT(net.sync(file), ElementsAre(6, 0, 0));
  const InstanceId untouched = net.record("E-A").working.current()->spec.instance;
  net.conditions.on_tables_changed = [&] { EXPECT_EQ(net.delivers('A', "named") + net.delivers('B', "B-D"), "CD"); };
  file[0].route = {Scenario::id('A'), Scenario::id('D'), Scenario::id('E'), Scenario::id('C')};
  file[2] = Kept::demand("", "CA", 7);
  file[4] = Kept::demand("tv", "ACE", 1);
  file[5] = Kept::demand("moves", "CB", 1);
  EXPECT_THAT(net.sync(file), ElementsAre(2, 3, 1));
  EXPECT_EQ(net.route_of("named") + net.delivers('A', "tv") + net.route_of("moves"), "ADECCECB");
  EXPECT_EQ(net.record("B-D").request.bandwidth, mbps(10));
  EXPECT_EQ(net.record("E-A").working.current()->spec.instance, untouched);
  EXPECT_THAT(net.sync(file), ElementsAre(0, 0, 0));
  net.conditions.on_tables_changed = {};
  EXPECT_THROW(net.sync({Kept::demand("by-hand", "AC", 1)}), InputError);
  EXPECT_THAT(net.sync({}), ElementsAre(0, 0, 6));
  EXPECT_EQ(net.pce()->records.size(), 1);
}

TEST(Apply, CountsWhatItDoublesAndCallsNothingCarriedThatIsDown) {
  Kept net;
  std::vector<Demand> file{Kept::demand("", "AB", 1), Kept::demand("", "DE", 1)};
  net.sync(file);
  const std::uint64_t origin = pce::digest(net.pce()->network(), file);
  EXPECT_EQ(pce::count_doubled(*net.pce(), file, origin + 2), 2);
  net.cut('A', 'B');
  net.cut('B', 'C');
  net.run_for(1s);
  const pce::Repeats repeats = pce::drop_repeats(*net.pce(), file, origin);
  EXPECT_EQ(std::tuple(file.size(), repeats.carried, repeats.down.size()), std::tuple(0, 1, 1));
}

TEST(Drain, MovesWhatItCanListsTheRestAndHoldsThroughARestart) {
  Kept net;
  for (const auto& [name, route] : {std::pair{"x", "AC"}, std::pair{"pinned", "ABC"}, std::pair{"ends", "DB"}}) {
    ASSERT_EQ(net.add(name, route), "");
  }
  net.conditions.on_tables_changed = [&] { EXPECT_EQ(net.delivers('A', "x"), "C"); };
  const pce::BatchResult result = net.drain({"B"});
  EXPECT_EQ(net.route_of("x"), "ADEC");
  ASSERT_EQ(result.failures.size(), 2);
  EXPECT_EQ(std::pair(result.failures[0].second.cause, result.failures[1].second.cause),
            std::pair(pce::Cause::ends_there, pce::Cause::pinned));
  net.kill_pce();
  net.run_pce();
  net.run_for(30s);
  ASSERT_EQ(net.add("y", "AC"), "");
  EXPECT_EQ(net.route_of("x") + net.route_of("y"), "ADECADEC");
  EXPECT_EQ(net.add("z", "AB"), "B is drained");
  EXPECT_THAT(net.audit_faults(), IsEmpty());
  EXPECT_EQ(net.undrain({"B"}), "");
  net.run_for(11s);
  EXPECT_EQ(net.route_of("x"), "ABC");
}

TEST(Drain, TellsHeadEndsWhichResourceByRfc5817Section4_2) {
  for (const bool whole_node : {true, false}) {
    Kept net;
    ASSERT_EQ(net.add("pinned", "ABC"), "");
    net.drain(whole_node ? std::vector<std::string>{"B"} : std::vector<std::string>{"C", "B"});
    net.run_for(10ms);
    const rsvp::ErrorSpec error = net.sent_by<rsvp::PathErr>('B').at(0).error;
    EXPECT_EQ(error.error, (rsvp::Error{25, static_cast<std::uint16_t>(whole_node ? 8 : 7)}));
    EXPECT_EQ(error.node, whole_node ? net.config(Scenario::id('B')).router_id : net.link('B', 'C').local_address);
    EXPECT_EQ(net.delivers('A', "pinned"), "C");
  }
}

TEST(Forget, TakesOutANodeThatHasGoneAndFreesWhatWaitedForIt) {
  Kept net;
  ASSERT_EQ(net.add("x", "AC"), "");
  ASSERT_EQ(net.add("from-b", "BE", mbps(1), pushed), "");
  EXPECT_THAT(net.forget("B"), HasSubstr("is connected"));
  net.power_off(Scenario::id('B'));
  net.run_for(5s);
  EXPECT_THAT(net.forget("B"), HasSubstr("from-b"));
  ASSERT_EQ(net.del("from-b"), "");
  ASSERT_EQ(net.forget("B"), "");
  net.run_for(1s);
  EXPECT_THAT(net.agent(Scenario::id('C'))->pushed().withheld(), IsEmpty());
  net.kill_pce();
  net.run_pce();
  EXPECT_EQ(net.pce()->network().node_count(), 4);
  EXPECT_EQ(net.route_of("x"), "ADEC");
}

TEST(Set, ChangesAffinitiesAndLeavesWithNoGap) {
  Kept net;
  net.reload('A', 'B', [](LinkConfig& link) { link.groups = 4; });
  ASSERT_EQ(net.add("x", "AC"), "");
  ASSERT_EQ(net.add("tv", "AB", mbps(1), [](auto& asked) { asked.request.egresses = {"B", "D"}; }), "");
  net.conditions.on_tables_changed = [&] {
    EXPECT_THAT(net.delivers('A', "x") + net.delivers('A', "tv"), testing::StartsWith("CB"));
  };
  EXPECT_EQ(net.set({.name = "x", .exclude_any = 4}), "");
  EXPECT_EQ(net.set({.name = "tv", .egresses = {{"B", "C", "E"}}}), "");
  EXPECT_EQ(net.route_of("x") + net.delivers('A', "tv"), "ADECBCE");
  EXPECT_THROW(net.set({.name = "x", .egresses = {{"E"}}}), InputError);
}

TEST(Events, OutliveARestart) {
  Kept net;
  net.cut('A', 'B');
  net.run_for(1s);
  net.kill_pce();
  net.run_pce();
  EXPECT_THAT(net.pce()->events, testing::Contains(testing::Field(&pce::NetworkEvent::subject, "A>B")).Times(2));
}

}  // namespace
}  // namespace gmpls::test
