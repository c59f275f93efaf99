// Refresh reduction, Hello, graceful restart and INTEGRITY.
#include "lib/rsvp/wire/integrity.h"
#include "tests/protocol/scenario.h"

namespace gmpls::test {
namespace {

using rsvp::MessageType;

void signal_many(Scenario& net, std::string_view route, int count) {
  for (int index = 0; index < count; ++index) {
    LspSpec spec = net.spec(std::to_string(index), route, mbps(1));
    spec.sharing = index % 2 == 0 ? Sharing::own : Sharing::shared;
    net.ask(Scenario::id(route[0])).set_lsp(spec, net.now(), [](const control::Reply& reply) {
      EXPECT_FALSE(reply.fault);
    });
  }
  net.run_for(1s);
}

TEST(RefreshReduction, Rfc2961SummariesReplaceWholeRefreshes) {
  Scenario net("AB BC");
  signal_many(net, "ABC", 500);
  EXPECT_GT(net.counters('A').sent.at(MessageType::bundle), 0);
  net.run_for(600s);
  EXPECT_EQ(net.count_sent('B', MessageType::path), 500);
  EXPECT_EQ(net.count_sent('B', MessageType::resv), 500);
  EXPECT_GT(net.count_sent('B', MessageType::summary_refresh), 20);
  EXPECT_EQ(net.sessions('C'), 500);
  EXPECT_EQ(net.delivers('A', "499"), "C");
}

TEST(RefreshReduction, Rfc2961Section2IsUsedOnlyWithANeighbourThatAnnouncesIt) {
  Scenario net("AB", [](NodeConfig& config) { config.links[0].abilities.refresh_reduction = config.name == "A"; });
  signal_many(net, "AB", 20);
  net.run_for(300s);
  for (const MessageType type : {MessageType::summary_refresh, MessageType::bundle, MessageType::ack}) {
    EXPECT_FALSE(net.counters('A').sent.contains(type));
  }
  EXPECT_EQ(net.sessions('B'), 20);
}

TEST(RefreshReduction, Rfc2961Section6ALostTearIsSentAgainWithBackOff) {
  Scenario net("AB");
  ASSERT_EQ(net.signal(net.spec("x", "AB")), "");
  std::vector<TimePoint> tries;
  net.drop = [&](const Scenario::Sent& item) {
    return item.type == MessageType::path_tear && (tries.push_back(item.time), tries.size() < 4);
  };
  net.remove('A', "x");
  net.run_for(2s);
  ASSERT_EQ(tries.size(), 4);
  EXPECT_EQ(tries[3] - tries[2], 2 * (tries[2] - tries[1]));
  EXPECT_EQ(net.leftovers(), "");
}

TEST(RefreshReduction, Rfc2961Section54AnUnknownIdDrawsTheWholeMessage) {
  Scenario net("AB BC");
  ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
  net.drop = [](const Scenario::Sent& item) { return item.type == MessageType::path_tear; };
  net.ask(Scenario::id('B')).engine().forget(*net.agent(NodeId{0})->engine().active_key("x"), net.now());
  net.run_for(50s);
  EXPECT_EQ(net.delivers('A', "x"), "C");
}

TEST(RefreshReduction, NoStateExpiresUnderSteadyLoss) {
  Scenario net("AB BC CD", [](NodeConfig& config) { config.rsvp.refresh = 500ms; });
  net.conditions.loss = 0.2;
  for (int round = 0; round < 30; ++round) {
    LspSpec spec = net.spec(std::to_string(round), "ABCD", mbps(1));
    ASSERT_EQ(net.signal(spec), "");
    net.run_for(20s);
  }
  EXPECT_EQ(
      net.counters('A').expired + net.counters('B').expired + net.counters('C').expired + net.counters('D').expired, 0);
}

TEST(RefreshReduction, APathThatOutlivesItsTearLeavesNothing) {
  Scenario net("AB BC");
  ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
  const Bytes path = std::ranges::find(net.sent, MessageType::path, &Scenario::Sent::type)->bytes;
  net.remove('A', "x");
  net.run_for(1s);
  net.inject('A', 'B', path);
  EXPECT_EQ(net.leftovers(), "");
}

TEST(Hello, Rfc3473Section93ASilentNeighbourKeepsItsLspsForItsRestartTime) {
  Scenario net("AB BC", [](NodeConfig& config) { config.rsvp.refresh = 2s; });
  ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
  net.kill_daemon(Scenario::id('B'));
  net.run_for(110s);
  EXPECT_EQ(net.agent(NodeId{0})->engine().neighbour(LinkId{0}).hello, "silent");
  EXPECT_EQ(net.delivers('A', "x"), "C");
  net.run_for(20s);
  EXPECT_EQ(net.agent(NodeId{0})->status("x")->phase, LspPhase::down);
  EXPECT_EQ(net.labels('C'), 0);
  net.start_daemon(Scenario::id('B'));
  net.run_for(30s);
  EXPECT_EQ(net.delivers('A', "x"), "C");
  EXPECT_EQ(net.labels(), 2);
}

TEST(Restart, Rfc3473Section95EachDaemonInTurnChangesNoEntryAndKeepsTheCounts) {
  Scenario net("AB BC CD");
  signal_many(net, "ABCD", 10);
  ASSERT_EQ(net.signal(net.spec("stacked", "ABCD", mbps(1), {2, 1, 1})), "");
  const std::string before = net.tables();
  net.conditions.on_tables_changed = [&] { ASSERT_EQ(net.tables(), before); };
  for (const NodeId node : net.node_ids()) {
    net.kill_daemon(node);
    net.run_for(7s);
    net.start_daemon(node);
    net.run_for(2s);
    EXPECT_FALSE(net.agent(node)->engine().is_recovering());
  }
  EXPECT_GT(net.count_sent('C', MessageType::recovery_path), 0);
  net.run_for(400s);
  net.conditions.on_tables_changed = {};
  for (const std::string& name : net.agent(NodeId{0})->names()) {
    EXPECT_EQ(net.delivers('A', name), "D");
    net.remove('A', name);
  }
  EXPECT_EQ(net.leftovers(), "");
}

TEST(Restart, Rfc5063WhatNobodyClaimsIsSweptHereAndDownstream) {
  Scenario net("AB BC");
  ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
  net.kill_daemon(Scenario::id('B'));
  net.remove('A', "x");
  net.run_for(10s);
  net.start_daemon(Scenario::id('B'));
  net.run_for(16s);
  EXPECT_EQ(net.leftovers(), "");
}

TEST(Restart, AnIngressEntryWhoseDeletionNeverReachedTheSwitchGoesAtOnce) {
  Scenario net("AB");
  ASSERT_EQ(net.signal(net.spec("x", "AB")), "");
  net.ask(NodeId{0}).delete_lsp("x", false, net.now(), [](const control::Reply&) {});
  net.run_for(10us);
  net.kill_daemon(NodeId{0});
  ASSERT_EQ(net.optical_switch(NodeId{0})->bank().ingresses().size(), 1);
  net.start_daemon(NodeId{0});
  net.run_for(5ms);
  EXPECT_THAT(net.optical_switch(NodeId{0})->bank().ingresses(), IsEmpty());
}

TEST(Restart, ARestartedSwitchIsRefilled) {
  Scenario net("AB BC");
  signal_many(net, "ABC", 4);
  const std::string before = net.tables();
  net.kill_switch(Scenario::id('B'));
  net.run_for(300ms);
  net.start_switch(Scenario::id('B'));
  net.run_for(5s);
  EXPECT_EQ(net.tables(), before);
}

TEST(Restart, ANodeThatLostItsTablesDoesNotReuseTheirLabelsAtOnce) {
  Scenario net("AB BC");
  ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
  net.kill_daemon(Scenario::id('B'));
  net.kill_switch(Scenario::id('B'));
  net.start_switch(Scenario::id('B'));
  net.start_daemon(Scenario::id('B'));
  net.run_for(2s);
  EXPECT_EQ(net.delivers('A', "x"), "C");
  EXPECT_GT(net.sent_by<rsvp::Resv>('B').back().flows[0].label->value, first_label);
}

TEST(Links, WithoutAPceAnLspComesBackWithItsLink) {
  Scenario net("AB BC CD");
  ASSERT_EQ(net.signal(net.spec("x", "ABCD")), "");
  net.cut('B', 'C');
  net.run_for(20ms);
  EXPECT_EQ(net.agent(NodeId{0})->status("x")->phase, LspPhase::down);
  EXPECT_EQ(net.labels(), 0);
  net.cut('B', 'C', false);
  net.run_for(2s);
  EXPECT_EQ(net.delivers('A', "x"), "D");
}

const IntegrityKey old_key{1, IntegrityKey::Algorithm::hmac_md5, "sixteen letters or more"};
const IntegrityKey new_key{2, IntegrityKey::Algorithm::hmac_sha256, "and another long secret"};

TEST(Integrity, Rfc2747ForgedUnsignedAndReplayedMessagesAreRefusedAndCounted) {
  Scenario net("AB", [](NodeConfig& config) { config.links[0].keys = {new_key}; });
  ASSERT_EQ(net.signal(net.spec("x", "AB")), "");
  const rsvp::Path path = net.sent_by<rsvp::Path>('A').back();
  const Bytes tear = *rsvp::encode({rsvp::PathTear{path.session, path.hop, path.sender}}, enterprise);
  net.inject('A', 'B', tear);
  net.inject('A', 'B', rsvp::sign(tear, {new_key.id, new_key.algorithm, "a guess at the secret"}, UINT64_MAX / 4));
  net.inject('A', 'B', rsvp::sign(tear, old_key, UINT64_MAX / 4));
  net.inject('A', 'B', Bytes(std::ranges::find(net.sent, MessageType::path, &Scenario::Sent::type)->bytes));
  EXPECT_THAT(net.counters('B').refused, ElementsAre(std::pair("forged", 1), std::pair("replayed", 1),
                                                     std::pair("unknown key", 1), std::pair("unsigned", 1)));
  EXPECT_EQ(net.delivers('A', "x"), "B");
}

TEST(Integrity, Rfc2747Section43AReplayAfterARestartIsNotTaken) {
  Scenario net("AB", [](NodeConfig& config) { config.links[0].keys = {new_key}; });
  ASSERT_EQ(net.signal(net.spec("x", "AB")), "");
  const Bytes path = std::ranges::find(net.sent, MessageType::path, &Scenario::Sent::type)->bytes;
  net.remove('A', "x");
  net.run_for(1s);
  net.kill_daemon(NodeId{1});
  net.start_daemon(NodeId{1});
  net.run_for(300us);
  for (int attempt = 0; attempt < 2; ++attempt) {
    net.inject('A', 'B', path);
    EXPECT_FALSE(net.counters('B').received.contains(MessageType::path));
  }
  EXPECT_EQ(net.signal(net.spec("y", "AB")), "");
}

TEST(Integrity, KeysRollOverWithNothingRefused) {
  Scenario net("AB", [](NodeConfig& config) { config.links[0].keys = {old_key}; });
  ASSERT_EQ(net.signal(net.spec("x", "AB")), "");
  for (const auto& keys : std::vector<std::vector<IntegrityKey>>{{old_key, new_key}, {new_key, old_key}, {new_key}}) {
    for (const NodeId node : net.node_ids()) {
      NodeConfig config = net.config(node);
      config.links[0].keys = keys;
      net.ask(node).reconfigure(config);
      net.run_for(60s);
    }
  }
  EXPECT_THAT(net.counters('A').refused, IsEmpty());
  EXPECT_THAT(net.counters('B').refused, IsEmpty());
  EXPECT_EQ(net.delivers('A', "x"), "B");
}

TEST(Limits, MessagesOverTheRateAreDroppedAndSentAgain) {
  Scenario net("AB", [](NodeConfig& config) { config.rsvp.max_messages_per_second = config.name == "B" ? 50 : 1000; });
  signal_many(net, "AB", 100);
  net.run_for(20s);
  EXPECT_GT(net.counters('B').refused.at("over the rate"), 0);
  EXPECT_EQ(net.sessions('B'), 100);
}

}  // namespace
}  // namespace gmpls::test
