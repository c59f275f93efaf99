// Hello, graceful restart and INTEGRITY, beside another make of router.
#include "lib/rsvp/wire/integrity.h"
#include "tests/protocol/scripted.h"

namespace gmpls::test {
namespace {

using namespace rsvp;

constexpr Hello::Restart graceful{60s, 8s};

std::string_view hello_state(const Scripted& net, char neighbour) {
  return net.engine().neighbour(net.link('B', neighbour).id).hello;
}

TEST(Hello, Rfc4558Section3NodeIdAndLinkHellosAreSeparateAdjacencies) {
  Scripted net;
  net.transit(net.path());
  for (int round = 0; round < 3; ++round) {
    net.hello('C', {true, 0x1111});
    EXPECT_EQ(net.last_datagram('C', MessageType::hello).end_to_end, std::nullopt);
    net.node_hello('C', {true, 0x2222});
    EXPECT_EQ(net.last_datagram('C', MessageType::hello).end_to_end, IpEnds(net.router_id('B'), net.router_id('C')));
    EXPECT_EQ(net.last_hello('C').destination_instance, 0x2222);
  }
  EXPECT_EQ(net.engine().neighbour(net.link('B', 'C').id).restarts, 0);
  EXPECT_THAT(net.all<ResvTear>(), IsEmpty());
}

TEST(Hello, Rfc4558Section3ANodeIdAdjacencySpeaksForEveryLinkToTheNode) {
  Scripted net({}, "AB BC BC");
  Path path = net.path();
  path.route = route_of({path.route->front(), RouteItem::hop({net.config(Scripted::node).links[2].remote_address})});
  net.inject('A', 'B', {path});
  net.ask(Scripted::node).engine().receive(LinkId{4}, Message{net.resv_for(net.last<Path>())}, net.now());
  net.node_hello('C', {true, 0x2222});
  ASSERT_EQ(net.labels('B'), 1);
  net.run_for(6s);
  EXPECT_EQ(net.labels('B'), 0);
}

TEST(Hello, Rfc4558Section4ARestartThatBothAdjacenciesShowCountsOnce) {
  Scripted net;
  net.transit(net.path());
  for (const std::uint32_t instance : {1, 2}) {
    net.hello('C', {true, instance});
    net.node_hello('C', {true, instance + 10, 0, graceful});
    if (instance == 1) {
      net.run_for(20s);
    }
  }
  net.hello('C', {true, 2});
  EXPECT_EQ(net.engine().neighbour(net.link('B', 'C').id).restarts, 1);
  EXPECT_EQ(net.last<Path>().recovery_label->value, Label{100});
  EXPECT_THAT(net.all<ResvTear>(), IsEmpty());
}

TEST(Hello, Rfc3209Section51AHelloHasATtlOfOneAndSoIsNeverBundled) {
  Scripted net;
  Engine& engine = net.ask(Scripted::node).engine();
  net.forget_sent();
  engine.receive(net.link('B', 'A').id, encode_hello({true, 1}, refresh_reduction_flag), net.now());
  net.inject_numbered('A', {net.path('B')}, 1);
  EXPECT_EQ(send_ttl_in(net.last_datagram('A', MessageType::hello).bytes), 1);
}

TEST(Hello, Rfc3209Section53TheInstanceChangesAfterALoss) {
  Scripted net;
  net.hello('A', {true, 0x1111});
  const std::uint32_t before = net.last_hello('A').source_instance;
  net.transit(net.path());
  net.run_for(7s);
  EXPECT_EQ(net.all<PathTear>().size(), 1);
  EXPECT_NE(net.last_hello('A').source_instance, before);
  EXPECT_EQ(net.last_hello('A').destination_instance, 0);
  EXPECT_EQ(net.last_hello('C').source_instance, before);
}

TEST(Hello, Rfc3209Section53AZeroChangedOrWronglyReflectedInstanceIsALoss) {
  for (const auto& [hello, tolerated] : {std::pair(Hello{true, 0}, 0), std::pair(Hello{true, 2}, 0),
                                         std::pair(Hello{false, 1, 4}, 0), std::pair(Hello{true, 1, 4}, 4)}) {
    Scripted net;
    net.hello('A', {true, 1});
    const std::uint32_t before = net.last_hello('A').source_instance;
    net.transit(net.path());
    for (int count = 0; count < tolerated; ++count) {
      net.hello('A', hello);
    }
    EXPECT_EQ(net.sessions('B'), 1);
    net.hello('A', hello);
    EXPECT_EQ(net.sessions('B'), 0);
    net.hello('A', {true, 3});
    EXPECT_NE(net.last_hello('A').source_instance, before);
    EXPECT_EQ(hello_state(net, 'A'), "up");
  }
}

TEST(Hello, Rfc3209Section53TwoNodesWithoutGracefulRestartSettleAfterOneResets) {
  Scenario net("AB BC", [](NodeConfig& config) { config.rsvp.restart_time = 0s; });
  ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
  net.kill_daemon(Scenario::id('B'));
  net.start_daemon(Scenario::id('B'));
  net.run_for(30s);
  net.conditions.on_tables_changed = [] { ADD_FAILURE() << "the instances are still changing"; };
  net.run_for(60s);
  EXPECT_EQ(net.delivers('A', "x"), "C");
}

TEST(Hello, Rfc3209Section55ANeighbourThatTurnsHelloOffStaysUsable) {
  Scripted net;
  net.hello('C', {true, 1});
  net.run_for(10s);
  ASSERT_EQ(hello_state(net, 'C'), "lost");
  net.transit(net.path());
  EXPECT_EQ(net.labels('B'), 1);
  EXPECT_EQ(hello_state(net, 'C'), "unheard");
}

TEST(Hello, Rfc3209Section55AGracefulNeighbourThatTurnsHelloOffKeepsItsLsps) {
  Scripted net;
  net.hello('A', {true, 1, 0, graceful});
  for (int refresh = 0; refresh < 8; ++refresh) {
    net.inject('A', 'B', {net.path('B')});
    net.run_for(30s);
    EXPECT_EQ(net.sessions('B'), 1);
  }
}

TEST(Restart, Rfc3473Section91AnIndefiniteRestartTimeHasNoEnd) {
  Scripted net([](NodeConfig& config) {
    config.rsvp.hello = 24h;
    config.keepalive = 24h;
  });
  net.hello('A', {true, 1, 0, {{Hello::Restart::indefinite, 8s}}});
  net.kill_switch(Scenario::id('A'));
  net.kill_switch(Scenario::id('B'));
  net.kill_switch(Scenario::id('C'));
  net.run_for(60 * 24h);
  EXPECT_EQ(hello_state(net, 'A'), "silent");
}

TEST(Restart, Rfc3473Section953TheRecoveryLabelIsTheOneThatTheResvGave) {
  const Label with_identifier{raw(wavelength_numbered(5)) | 3U << 16U};
  for (const Label label : {explicit_null, implicit_null, Label{100}, with_identifier}) {
    Scripted net;
    net.hello('C', {true, 1, 0, graceful});
    net.transit(label == with_identifier ? net.lambda_path() : net.path(), label);
    net.hello('C', {true, 2, 0, graceful});
    EXPECT_EQ(net.last<Path>().recovery_label->value, label);
  }
}

TEST(Restart, Rfc5063Section451ARecoveryPathHasTheLabelOfTheLastResvAndIsRepeated) {
  Scripted net([](NodeConfig& config) { config.rules.php = config.rsvp.explicit_null = true; });
  net.hello('A', {true, 1, 0, graceful, true});
  net.inject('A', 'B', {net.path('B')});
  for (int second = 0; second < 6; ++second) {
    net.hello('A', {true, 2, 0, graceful, true});
    net.run_for(950ms);
  }
  EXPECT_EQ(net.all<RecoveryPath>().size(), 3);
  EXPECT_EQ(net.last<RecoveryPath>().path.recovery_label->value, explicit_null);
  EXPECT_EQ(net.all<Resv>().size(), 1);
}

TEST(Restart, Rfc5063Section442ANodeThatKeptNothingAsksForNoRecoveryPath) {
  Scripted net;
  EXPECT_FALSE(net.last_hello('C').wants_recovery_paths);
  net.transit(net.path());
  net.kill_daemon(Scripted::node);
  net.start_daemon(Scripted::node);
  net.run_for(10ms);
  EXPECT_TRUE(net.last_hello('C').wants_recovery_paths);
}

TEST(Restart, Rfc3473Section952StateOutlastsTheNeighboursRecoveryTime) {
  for (const char side : {'A', 'C'}) {
    Scripted net;
    net.hello(side, {true, 1, 0, graceful});
    Path path = net.path();
    path.time = {side == 'A' ? 400ms : 30s};
    net.inject('A', 'B', {path});
    Resv resv = net.resv_for(net.last<Path>());
    resv.time = {side == 'C' ? 400ms : 30s};
    net.inject('C', 'B', {resv});
    for (int second = 1; second <= 12; ++second) {
      net.hello(side, {true, 2, 0, graceful});
      net.run_for(970ms);
      EXPECT_TRUE(second > 8 || net.labels('B') == 1) << side << second;
    }
    EXPECT_EQ(net.labels('B'), 0);
  }
}

const IntegrityKey first_key{1, IntegrityKey::Algorithm::hmac_md5, "the first secret of this link"};
const IntegrityKey second_key{2, IntegrityKey::Algorithm::hmac_md5, "the second secret of this link"};

void use_both_keys(NodeConfig& config) { config.links[0].keys = {first_key, second_key}; }

Bytes signed_path(const Scripted& net, std::uint16_t lsp_id, const IntegrityKey& key, std::uint64_t sequence,
                  bool handshake) {
  return sign(*encode({net.path('B', lsp_id)}, enterprise), key, sequence, handshake);
}

TEST(Integrity, Rfc2747Section43ASenderThatDoesNotShakeHandsLosesNoMessage) {
  Scripted net(use_both_keys);
  const Bytes path = signed_path(net, 1, first_key, 7, false);
  net.inject('A', 'B', path);
  EXPECT_EQ(net.sessions('B'), 1);
  EXPECT_EQ(net.count_sent('B', MessageType::integrity_challenge), 0);
  net.inject('A', 'B', path);
  EXPECT_EQ(net.counters('B').refused.at("replayed"), 1);
}

TEST(Integrity, Rfc2747Section22EachKeyHasItsOwnSequenceNumbersAndHandshake) {
  Scripted net(use_both_keys);
  net.inject('A', 'B', signed_path(net, 1, first_key, 500'000, false));
  net.inject('A', 'B', signed_path(net, 2, second_key, 1, true));
  const Bytes asked = net.last_datagram('A', MessageType::integrity_challenge).bytes;
  const Challenge challenge = *challenge_in(*parse_frame(asked));
  EXPECT_EQ(challenge.key_id, second_key.id);
  const auto respond = [&](Challenge answer, std::uint64_t sequence) {
    net.inject('A', 'B', sign(encode_challenge(MessageType::integrity_response, answer, 0), second_key, sequence));
    net.inject('A', 'B', signed_path(net, 2, second_key, sequence + 1, true));
  };
  respond({first_key.id, challenge.cookie}, 2);
  EXPECT_EQ(net.sessions('B'), 1);
  respond(challenge, 4);
  EXPECT_EQ(net.sessions('B'), 2);
}

TEST(Integrity, Rfc2747Section42AResponseIsSignedWithTheChallengedKey) {
  Scripted net(use_both_keys);
  net.inject('A', 'B', encode_challenge(MessageType::integrity_challenge, {second_key.id, 77}, 0));
  const Bytes response = net.last_datagram('A', MessageType::integrity_response).bytes;
  EXPECT_TRUE(verify(response, *parse_frame(response), {&second_key, 1}));
  EXPECT_THAT(net.counters('B').refused, IsEmpty());
  net.inject('A', 'B', encode_challenge(MessageType::integrity_challenge, {3, 77}, 0));
  EXPECT_EQ(net.count_sent('B', MessageType::integrity_response), 1);
}

}  // namespace
}  // namespace gmpls::test
