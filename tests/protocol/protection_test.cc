// Standbys and bypasses, from the request to the packets.
#include <nlohmann/json.hpp>

#include "lib/audit/backups.h"
#include "lib/pce/cover.h"
#include "lib/pce/upkeep.h"
#include "lib/sim/whatif.h"
#include "tests/protocol/pce_scenario.h"

namespace gmpls::test {
namespace {

using Adjust = std::function<void(control::Addition&)>;

/// Three ways from A to D, of two, two and three hops.
constexpr std::string_view three_ways = "AB BD AC CD AE EF FD";
/// A ladder whose top is ABCD.
constexpr std::string_view ladder = "AB BC CD EF FG GH AE BF CG DH";

Adjust protect(Protect kind, Disjoint disjoint = Disjoint::link, const Adjust& more = {}) {
  return [=](control::Addition& asked) {
    asked.request.options.protection = {kind, disjoint};
    if (more) {
      more(asked);
    }
  };
}

void per_platform(NodeConfig& config) { config.rules = {LabelSpace::per_platform, true, 3}; }

std::string carrier(const Pce& net, const std::string& name) {
  return std::string(to_string(pce::carrier_of(*net.pce(), net.record(name))));
}

std::string gap(const Pce& net, const std::string& name) {
  const auto why = pce::gap_of(*net.pce(), net.record(name));
  return why ? to_string(*why) : "";
}

/// False if any packet is lost meanwhile.
bool keeps_delivering(Pce& net, const std::string& name, Duration time) {
  return !net.run_until([&] { return net.delivers('A', name) != "D"; }, time);
}

std::uint32_t first_word(const rsvp::Path& path, rsvp::Class class_num) {
  const auto object = std::ranges::find(path.passed_on, class_num, &rsvp::RawObject::class_num);
  return object == path.passed_on.end() ? 0 : Reader(object->body).u32();
}

struct PathProtection : testing::TestWithParam<std::string> {
  static Adjust asked() {
    return protect(Protect::path, Disjoint::link, [](control::Addition& it) {
      it.request.install = GetParam() == "pushed" ? Install::push : Install::signal;
      if (GetParam() == "wavelength") {
        it.request.options.wavelength.emplace({.bidirectional = true});
      }
    });
  }

  Pce net{three_ways};
};

INSTANTIATE_TEST_SUITE_P(Kinds, PathProtection, testing::Values("signalled", "pushed", "wavelength"),
                         [](const auto& kind) { return kind.param; });

TEST_P(PathProtection, SwitchesWithNoDaemonAndNoPce) {
  ASSERT_EQ(net.add("x", "ABD", mbps(100), asked()), "");
  EXPECT_EQ(net.route_of("x (standby)"), "ACD");
  EXPECT_THAT(net.audit_faults(), IsEmpty());
  net.kill_pce();
  for (const NodeId node : net.node_ids()) {
    net.kill_daemon(node);
  }
  net.cut('B', 'D');
  net.run_for(2ms);
  EXPECT_TRUE(keeps_delivering(net, "x", 5s));
}

TEST_P(PathProtection, IsProtectedAgainAfterACutAndRevertsAfterTheHoldTime) {
  ASSERT_EQ(net.add("x", "AD", mbps(100), asked()), "");
  const std::string home = net.route_of("x");
  const std::size_t labels = net.labels();
  net.cut(home[1], 'D');
  net.run_for(2ms);
  EXPECT_TRUE(keeps_delivering(net, "x", 1s));
  EXPECT_EQ(carrier(net, "x"), "standby");
  EXPECT_EQ(net.route_of("x"), "AEFD");
  EXPECT_EQ(gap(net, "x"), "");
  net.cut(home[1], 'D', false);
  EXPECT_TRUE(keeps_delivering(net, "x", 25s));
  EXPECT_EQ(carrier(net, "x"), "working");
  EXPECT_EQ(net.route_of("x"), home);
  EXPECT_EQ(net.labels(), labels);
  EXPECT_THAT(net.audit_faults(), IsEmpty());
  EXPECT_EQ(net.del("x"), "");
  EXPECT_EQ(net.leftovers(), "");
}

TEST_P(PathProtection, AnOperatorSwitchesByHandAndTheOrderOutlivesRestarts) {
  ASSERT_EQ(net.add("x", "ABD", mbps(100), asked()), "");
  EXPECT_EQ(net.set({.name = "x", .on_standby = true}), "");
  EXPECT_EQ(carrier(net, "x"), "standby");
  net.kill_pce();
  net.kill_daemon(Pce::id('A'));
  net.start_daemon(Pce::id('A'));
  net.run_pce();
  EXPECT_TRUE(keeps_delivering(net, "x", 30s));
  EXPECT_EQ(carrier(net, "x"), "standby");
  EXPECT_EQ(net.set({.name = "x", .on_standby = false}), "");
  EXPECT_EQ(carrier(net, "x"), "working");
}

TEST(Protection, TheWayBackOfABidirectionalLspSwitchesToo) {
  Pce net(three_ways);
  const auto both_ways = [](control::Addition& it) { it.request.options.wavelength.emplace({.bidirectional = true}); };
  ASSERT_EQ(net.add("x", "ABD", mbps(100), protect(Protect::path, Disjoint::link, both_ways)), "");
  const std::string back = net.optical_switch(Pce::id('D'))->bank().ingresses().begin()->second.entry.path->traffic;
  net.kill_pce();
  net.cut('A', 'B');
  net.run_for(3ms);
  EXPECT_EQ(net.delivers('D', back), "A");
}

TEST(Protection, AStandbyHoldsItsBandwidthAndFollowsChanges) {
  Pce net(three_ways);
  ASSERT_EQ(net.add("x", "ABD"), "");
  EXPECT_EQ(net.set({.name = "x", .protect = Protect::path}), "");
  EXPECT_EQ(net.reserved('A', 'C'), mbps(100));
  EXPECT_EQ(net.set({.name = "x", .bandwidth = mbps(700)}), "");
  EXPECT_EQ(net.reserved('A', 'C'), mbps(700));
  EXPECT_EQ(net.set({.name = "x", .protect = Protect::none}), "");
  EXPECT_EQ(net.reserved('A', 'C'), Rate{});
  EXPECT_THAT(net.audit_faults(), IsEmpty());
}

TEST(Protection, WhatIsInTheWayIsNamedAndNothingIsLeft) {
  Pce net("AB BC CA CD");
  EXPECT_THAT(net.add("x", "AD", mbps(1), protect(Protect::path)), HasSubstr("the link C-D"));
  EXPECT_EQ(net.leftovers(), "");
  Pce bow_tie("AB BC CA CD DE EC");
  EXPECT_THAT(bow_tie.add("x", "AD", mbps(1), protect(Protect::path, Disjoint::node)), HasSubstr("the node C"));
  EXPECT_EQ(bow_tie.add("x", "AD", mbps(1), protect(Protect::path)), "");
}

TEST(Protection, AnLspThatHasLostItsStandbySaysSo) {
  Pce net("AB BD AC CD");
  ASSERT_EQ(net.add("x", "ABD", mbps(1), protect(Protect::path)), "");
  net.cut('C', 'D');
  EXPECT_TRUE(keeps_delivering(net, "x", 1s));
  EXPECT_THAT(net.audit_faults(), ElementsAre(HasSubstr("'x' is not protected: it has no standby")));
  net.cut('C', 'D', false);
  net.run_for(2s);
  EXPECT_THAT(net.audit_faults(), IsEmpty());
}

TEST(Protection, Rfc4872Section7BothPathsShareASessionAndNameEachOther) {
  Pce net(three_ways);
  ASSERT_EQ(net.add("x", "ABD", mbps(1), protect(Protect::path)), "");
  net.run_for(50ms);
  const rsvp::Path working = net.sent_by<rsvp::Path>('B').back();
  const rsvp::Path standby = net.sent_by<rsvp::Path>('C').back();
  EXPECT_EQ(working.session, standby.session);
  EXPECT_EQ(first_word(working, rsvp::Class::protection), 0x2004'0000);
  EXPECT_EQ(first_word(standby, rsvp::Class::protection), 0x6004'0000);
  EXPECT_EQ(first_word(working, rsvp::Class::association), 0x1'0000 + standby.sender.lsp_id);
  EXPECT_EQ(first_word(standby, rsvp::Class::association), 0x1'0000 + working.sender.lsp_id);
  net.cut('B', 'D');
  net.run_for(50ms);
  EXPECT_EQ(first_word(net.sent_by<rsvp::Path>('C').back(), rsvp::Class::protection), 0x7004'0000);
}

TEST(LocalProtection, EachCutIsRiddenOutWithEveryDaemonDead) {
  for (const Adjust& install : {Adjust(), Adjust(pushed)}) {
    Pce net(ladder, per_platform);
    ASSERT_EQ(net.add("x", "ABCD", mbps(100), protect(Protect::local, Disjoint::link, install)), "");
    EXPECT_THAT(net.audit_faults(), IsEmpty());
    net.kill_pce();
    for (const NodeId node : net.node_ids()) {
      net.kill_daemon(node);
    }
    for (const std::string_view link : {"AB", "BC", "CD"}) {
      net.cut(link[0], link[1]);
      EXPECT_TRUE(keeps_delivering(net, "x", 1s)) << link;
      net.cut(link[0], link[1], false);
      EXPECT_TRUE(keeps_delivering(net, "x", 1s)) << link;
    }
  }
}

TEST(LocalProtection, ThePceMovesTheLspOffItsBypassAndBack) {
  Pce net(ladder, per_platform);
  ASSERT_EQ(net.add("x", "AD", mbps(100), protect(Protect::local)), "");
  const std::size_t labels = net.labels();
  net.cut('A', 'B');
  EXPECT_TRUE(keeps_delivering(net, "x", 2s));
  EXPECT_EQ(carrier(net, "x"), "working");
  EXPECT_THAT(net.route_of("x"), testing::StartsWith("AE"));
  net.cut('A', 'B', false);
  EXPECT_TRUE(keeps_delivering(net, "x", 25s));
  EXPECT_EQ(net.route_of("x"), "ABCD");
  EXPECT_EQ(net.labels(), labels);
  EXPECT_EQ(net.del("x"), "");
  EXPECT_EQ(net.leftovers(), "");
}

TEST(LocalProtection, ABypassLeadsRoundANodeThatLosesPower) {
  Pce net(ladder, per_platform);
  const auto stripped = [](control::Addition& it) { it.request.method = "strip"; };
  ASSERT_EQ(net.add("x", "ABCD", mbps(100), protect(Protect::local, Disjoint::node, stripped)), "");
  net.run_for(100ms);
  net.kill_pce();
  net.power_off(Pce::id('C'));
  net.run_for(2300ms);
  EXPECT_TRUE(keeps_delivering(net, "x", 400s));
}

/// The head end is a plain router: it sets the flag of RFC 4090, and the PCE knows nothing of its LSP.
struct Rfc4090 : testing::Test {
  Rfc4090() {
    const auto round_c = [](control::Addition& it) {
      it.request.options.protection.role = Protection::Role::given_bypass;
      it.bypassed = "C";
    };
    EXPECT_EQ(net.add("round", "BFGC", Rate{}, round_c), "");
    net.kill_pce();
    LspSpec spec = net.spec("x", "ABCD");
    spec.options.protection.kind = Protect::local;
    EXPECT_EQ(net.signal(spec), "");
  }

  int flags_of_b() const { return net.sent_by<rsvp::Resv>('B').back().flows.back().record->front().flags; }

  Pce net{ladder, [](NodeConfig& config) {
            per_platform(config);
            if (config.name == "A") {
              Scenario::plain_rsvp(config);
            }
          }};
};

TEST_F(Rfc4090, Section4_4TheRecordedRouteSaysWhatIsAvailableAndInUse) {
  EXPECT_EQ(flags_of_b(), rsvp::RouteItem::protection_available);
  net.cut('B', 'C');
  net.run_for(50ms);
  EXPECT_EQ(flags_of_b(), rsvp::RouteItem::protection_available | rsvp::RouteItem::protection_in_use);
  net.cut('B', 'C', false);
  net.run_for(2s);
  EXPECT_EQ(flags_of_b(), rsvp::RouteItem::protection_available);
}

TEST_F(Rfc4090, Section6_5_1TheHeadEndIsToldOfTheRepair) {
  net.cut('B', 'C');
  net.run_for(50ms);
  ASSERT_EQ(net.sent_by<rsvp::PathErr>('B').size(), 1);
  const rsvp::Error error = net.sent_by<rsvp::PathErr>('B').front().error.error;
  EXPECT_EQ(error.code, 25);
  EXPECT_EQ(error.value, 3);
}

TEST_F(Rfc4090, Section6_4_3StateIsRefreshedAndTornDownThroughTheBypass) {
  net.cut('B', 'C');
  EXPECT_TRUE(keeps_delivering(net, "x", 400s));
  EXPECT_EQ(net.remove('A', "x"), "");
  net.run_for(1s);
  EXPECT_EQ(net.sessions('D'), 0);
}

TEST(Protection, TheSwitchesReadBackAsAPlanWithStandbysAndBackups) {
  Pce net(ladder, per_platform);
  ASSERT_EQ(net.add("local", "AD", mbps(1), protect(Protect::local)), "");
  ASSERT_EQ(net.add("path", "AD", mbps(1), protect(Protect::path)), "");
  const audit::Survey survey = sim::survey_of(net);
  Tables tables;
  audit::view_as_planned(survey.network, audit::read_back(survey),
                         [&](const Tables& planned, const Verification&) { tables = planned; });
  const Verification verification = verify(survey.network, tables);
  EXPECT_EQ(tables.lsps.size(), 2);
  EXPECT_EQ(verification.protections.size(), 2);
  EXPECT_THAT(describe_faults(survey.network, tables, verification), IsEmpty());
}

TEST(Protection, APairReadsBackAsDisjointByNodeOnlyIfItsRoutesShareNone) {
  // Two triangles that meet at C.
  Pce net("AB BC AC CD DE CE");
  ASSERT_EQ(net.add("apart", "AC", mbps(1), protect(Protect::path, Disjoint::node)), "");
  ASSERT_EQ(net.add("through", "AE", mbps(1), protect(Protect::path)), "");
  const audit::Survey survey = sim::survey_of(net);
  std::map<std::string, Disjoint> found;
  audit::view_as_planned(survey.network, audit::read_back(survey), [&](const Tables& planned, const Verification&) {
    for (const Tables::Ingress& lsp : planned.lsps) {
      found[lsp.name] = lsp.disjoint;
    }
  });
  EXPECT_THAT(found, ElementsAre(testing::Pair("apart", Disjoint::node), testing::Pair("through", Disjoint::link)));
}

nlohmann::ordered_json what_if(const Pce& net, Risk::Kind kind) {
  return sim::what_if(sim::blueprint_of(*net.pce()), kind, methods(), load_preferences({}), [](auto, auto) {});
}

/// Hit, protected, restored and lost.
std::vector<int> counts(const nlohmann::ordered_json& report, const nlohmann::ordered_json& failed) {
  for (const auto& row : report["failures"]) {
    if (row["failed"] == failed) {
      return {row["hit"], row["protected"], row["restored"], row["lost"]};
    }
  }
  return {};
}

TEST(WhatIf, CountsWhatACutThenDoesAndTheLabelsThatWouldSaveAll) {
  Pce net("AB BD AC CD", [](NodeConfig& config) { config.max_labels = config.name == "C" ? 2 : 9; });
  const auto swapped = [](control::Addition& it) { it.request.method = "swap"; };
  ASSERT_EQ(net.add("safe", "ABD", mbps(1), protect(Protect::path, Disjoint::link, swapped)), "");
  ASSERT_EQ(net.add("filler", "ACD", mbps(1), swapped), "");
  for (const char* name : {"one", "two"}) {
    ASSERT_EQ(net.add(name, "AD", mbps(1), swapped), "");
  }
  ASSERT_EQ(net.del("filler"), "");
  const auto report = what_if(net, Risk::Kind::link);
  EXPECT_THAT(counts(report, {"A", "B"}), ElementsAre(3, 1, 1, 1));
  EXPECT_THAT(counts(report, {"A", "C"}), ElementsAre(0, 0, 0, 0));
  EXPECT_EQ(report["labels_needed"]["C"], 3);
  EXPECT_THAT(counts(what_if(net, Risk::Kind::node), {"B"}), ElementsAre(3, 1, 1, 1));
  net.cut('A', 'B');
  net.run_for(5s);
  EXPECT_EQ(net.delivers('A', "safe") + net.delivers('A', "one") + net.delivers('A', "two"), "DD");
  EXPECT_THAT(counts(what_if(net, Risk::Kind::link), {"A", "C"}), ElementsAre(2, 0, 0, 2));
}

}  // namespace
}  // namespace gmpls::test
