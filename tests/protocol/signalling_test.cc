// Setup, labels, soft state and refusals. Each test names the rule that it checks.
#include "tests/protocol/scenario.h"

namespace gmpls::test {
namespace {

using namespace rsvp;

TEST(Signalling, LabelsAreBoundFromTheEgressAndFreedByPathTear) {
  Scenario net("AB BC CD");
  ASSERT_EQ(net.signal(net.spec("x", "ABCD")), "");
  EXPECT_EQ(net.delivers('A', "x"), "D");
  EXPECT_EQ(net.labels(), 3);
  EXPECT_EQ(net.reserved('C', 'D'), mbps(100));
  EXPECT_EQ(net.reserved('D', 'C'), Rate{});
  EXPECT_EQ(net.remove('A', "x"), "");
  EXPECT_EQ(net.leftovers(), "");
}

TEST(Signalling, EqualActionsShareAnEntryUntilTheLastLspGoes) {
  Scenario net("AC BC CD DE");
  ASSERT_EQ(net.signal(net.spec("x", "ACDE")), "");
  ASSERT_EQ(net.signal(net.spec("y", "BCDE")), "");
  EXPECT_EQ(net.labels(), 4);
  net.remove('A', "x");
  net.run_for(1s);
  EXPECT_EQ(net.delivers('B', "y"), "E");
  EXPECT_EQ(net.labels(), 3);
}

TEST(Signalling, ATunnelCarriesLspsWithDifferentEnds) {
  Scenario net("AB BC CD DE DF");
  ASSERT_EQ(net.signal(net.spec("x", "ABCDE", mbps(1), {2, 2, 1, 1})), "");
  ASSERT_EQ(net.signal(net.spec("y", "ABCDF", mbps(1), {2, 2, 1, 1})), "");
  EXPECT_EQ(net.labels('B') + net.labels('C'), 2);
  EXPECT_EQ(net.delivers('A', "x") + net.delivers('A', "y"), "EF");
}

TEST(Signalling, APlainLspUsesStandardObjectsOnly) {
  Scenario net("AB BC");
  ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
  for (const Scenario::Sent& item : net.sent) {
    const auto frame = parse_frame(item.bytes);
    for (const ObjectView& object : frame->objects) {
      EXPECT_THAT(object.class_num,
                  testing::Not(testing::AnyOf(Class::hop_depths, Class::inner_labels, Class::suggested_vector)));
    }
  }
}

TEST(Signalling, Rfc3032ImplicitAndExplicitNullCostNoLabel) {
  for (const bool is_explicit : {false, true}) {
    Scenario net("AB BC", [&](NodeConfig& config) {
      config.rules.php = true;
      config.rsvp.explicit_null = is_explicit;
    });
    ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
    EXPECT_EQ(net.sent_by<Resv>('C').back().flows[0].label->value, is_explicit ? explicit_null : implicit_null);
    EXPECT_EQ(net.labels('C'), 0);
    EXPECT_EQ(net.delivers('A', "x"), "C");
  }
}

TEST(Signalling, ARouteOfAHundredHopsIsFollowedAndRecordedWhole) {
  Network chain;
  for (std::uint32_t index = 0; index <= 100; ++index) {
    chain.add_node({index == 0 ? "A" : std::to_string(index)});
    if (index > 0) {
      chain.add_link_pair({NodeId{index - 1}, NodeId{index}});
    }
  }
  Scenario net(chain);
  LspSpec spec{"x", "A", {"100"}, net.config(NodeId{100}).router_id, mbps(1)};
  for (std::uint32_t index = 0; index < 100; ++index) {
    spec.route.push_back({{net.config(NodeId{index}).links.back().remote_address}});
  }
  ASSERT_EQ(net.signal(spec), "");
  EXPECT_THAT(net.send(NodeId{0}, "x"), ElementsAre(NodeId{100}));
  std::size_t items = 0;
  const Engine& ingress = net.agent(NodeId{0})->engine();
  const auto session = ingress.session(ingress.keys().front());
  for ([[maybe_unused]] const RouteItem item : *session->record) {
    ++items;
  }
  EXPECT_EQ(items, 200);
}

TEST(Signalling, Rfc3473LabelSetSuggestedLabelAndVectorSteerTheValue) {
  const auto first_label_of = [](const LspOptions& options) {
    Scenario net("AB BC");
    LspSpec spec = net.spec("x", "ABC");
    spec.options = options;
    EXPECT_EQ(net.signal(spec), "");
    return raw(net.sent_by<Resv>('B').back().flows[0].label->value);
  };
  EXPECT_EQ(first_label_of({.label_set = parse_label_set("40-50")}), 40);
  EXPECT_EQ(first_label_of({.label_set = parse_label_set("40-50"), .suggested_label = Label{44}}), 44);
  EXPECT_EQ(first_label_of({.label_set = parse_label_set("40-50"), .suggested_label = Label{99}}), 40);
  EXPECT_EQ(first_label_of({.suggested_vector = {{Label{30}, 2}, {Label{31}, 1}}}), 31);
}

TEST(Signalling, TheLastLabelOfARangeIsFreedAndUsedAgain) {
  Scenario net("AB");
  LspSpec spec = net.spec("x", "AB");
  spec.options.label_set = LabelSet({last_label, last_label});
  spec.sharing = Sharing::own;
  LspSpec other = spec;
  other.name = "y";
  ASSERT_EQ(net.signal(spec), "");
  EXPECT_THAT(net.signal(other), HasSubstr("24/11"));
  net.remove('A', "x");
  net.run_for(1s);
  EXPECT_EQ(net.signal(other), "");
}

TEST(Signalling, LabelsComeBackAfterChurn) {
  Scenario net("AB BC");
  for (int round = 0; round < 100; ++round) {
    ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
    net.remove('A', "x");
  }
  net.run_for(1s);
  ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
  EXPECT_EQ(net.sent_by<Resv>('B').back().flows[0].label->value, first_label);
}

TEST(Signalling, ALateConfirmationDoesNotVouchForALaterEntry) {
  Resources node(NodeConfig{.links = {{LinkId{1}}}});
  const EntryRef first = *node.forwarding.table().acquire(LinkId{1}, {true}, Sharing::own);
  const std::uint64_t earlier = node.forwarding.take_batch()->generation;
  const EntryRef second = *node.forwarding.table().acquire(LinkId{1}, {true}, Sharing::own);
  bool confirmed = false;
  node.forwarding.when_confirmed([&](TimePoint) { confirmed = true; });
  node.forwarding.confirm({earlier});
  const std::uint64_t later = node.forwarding.take_batch()->generation;
  node.forwarding.confirm({earlier});
  node.forwarding.advance({});
  EXPECT_FALSE(confirmed);
  node.forwarding.confirm({later});
  node.forwarding.advance({});
  EXPECT_TRUE(confirmed);
}

TEST(Refusal, AFullLinkNamesItsPlaceAndLeavesNothing) {
  Scenario net("AB BC",
               [](NodeConfig& config) { config.links.back().capacity = mbps(config.name == "B" ? 50 : 1000); });
  EXPECT_THAT(net.signal(net.spec("x", "ABC")),
              testing::AllOf(HasSubstr("1/2"), HasSubstr(to_string(net.link('B', 'C').local_address))));
  EXPECT_EQ(net.leftovers(), "");
}

TEST(Refusal, AFullCorrelatorBankLeavesNothingDownstream) {
  Scenario net("AB BC CD", [](NodeConfig& config) { config.max_labels = config.name == "B" ? 0 : 9; });
  EXPECT_THAT(net.signal(net.spec("x", "ABCD")), HasSubstr("24/9"));
  EXPECT_EQ(net.leftovers(), "");
}

TEST(Refusal, Rfc3209Section434ABadStrictOrLooseHop) {
  Scenario net("AB BC");
  LspSpec spec = net.spec("x", "ABC");
  spec.route.back().interface = {*parse_ipv4("192.0.2.9")};
  EXPECT_THAT(net.signal(spec), HasSubstr("24/2"));
  spec.route.back().loose = true;
  EXPECT_THAT(net.signal(spec), HasSubstr("24/3"));
  EXPECT_EQ(net.leftovers(), "");
}

TEST(Refusal, Rfc3209Section444ALoopIsFoundFromTheRecordedRoute) {
  Scenario net("AB BC CD DB BE");
  LspSpec spec = net.spec("x", "ABCDBE");
  EXPECT_THAT(net.signal(spec), HasSubstr("24/7"));
  EXPECT_EQ(net.leftovers(), "");
}

TEST(Refusal, AResvWithTheWrongDepthIsNeverGuessedAt) {
  Scenario net("AB BC CD", Scenario::plain_rsvp);
  net.drop = [](const Scenario::Sent& item) { return item.from == 'B' && item.type == MessageType::resv; };
  std::optional<Fault> fault;
  net.ask(Scenario::id('A')).set_lsp(net.spec("x", "ABCD", mbps(1), {2, 1, 1}), net.now(), [&](const auto& reply) {
    fault = reply.fault;
  });
  net.run_for(50ms);
  Resv resv = net.sent_by<Resv>('B').back();
  resv.flows[0].inner_labels.clear();
  net.inject('B', 'A', {resv});
  ASSERT_TRUE(fault);
  EXPECT_THAT(fault->cause, HasSubstr("24/6"));
}

TEST(Refusal, Rfc3209Section474AffinitiesAreHeldAgainstEachLink) {
  Scenario net("AB BC", [](NodeConfig& config) { config.links.back().groups = config.name == "B" ? 0b110 : 0b010; });
  LspSpec spec = net.spec("x", "ABC");
  spec.options.affinities = {.exclude_any = 0b100};
  EXPECT_THAT(net.signal(spec), HasSubstr("24/5"));
  spec.options.affinities = {.include_any = 0b011, .include_all = 0b010};
  EXPECT_EQ(net.signal(spec), "");
}

TEST(Refusal, ANeighbourMayHaveOnlySoManySessions) {
  Scenario net("AB", [](NodeConfig& config) { config.rsvp.max_sessions_per_neighbour = 1; });
  ASSERT_EQ(net.signal(net.spec("x", "AB")), "");
  EXPECT_THAT(net.signal(net.spec("y", "AB")), HasSubstr("as many sessions"));
  net.remove('A', "x");
  EXPECT_EQ(net.signal(net.spec("y", "AB")), "");
}

TEST(Routes, Rfc3209Section434ALooseHopIsReachedByTheNodesOwnRoutes) {
  Scenario net("AB BC CD", [](NodeConfig& config) { config.links.back().reaches = {{*parse_ipv4("10.0.0.0"), 8}}; });
  LspSpec spec = net.spec("x", "ABCD");
  spec.route = {{{spec.endpoint}, 1, true}};
  ASSERT_EQ(net.signal(spec), "");
  EXPECT_EQ(net.delivers('A', "x"), "D");
}

TEST(Routes, Rfc3477ParallelUnnumberedFibresAreToldApart) {
  Scenario net("AB AB", [](NodeConfig& config) {
    for (LinkConfig& link : config.links) {
      link.remote_id = opposite(link.id);
    }
  });
  LspSpec spec = net.spec("x", "AB");
  spec.route[0].interface.index = 3;
  ASSERT_EQ(net.signal(spec), "");
  EXPECT_EQ(net.agent(NodeId{0})->resources().bandwidth.reserved(LinkId{2}), mbps(100));
  EXPECT_EQ(net.sent_by<Path>('A').back().hop.interface->index, 2);
}

TEST(Routes, Rfc2210ThePathMtuComesBackInTheFlowspec) {
  Scenario net("AB BC", [](NodeConfig& config) { config.links.back().mtu = config.name == "B" ? 900 : 1500; });
  ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
  EXPECT_EQ(net.sent_by<Resv>('B').back().flows[0].flowspec->max_packet_size, 900);
}

TEST(Routes, AnOrdinaryRouterIsSentStandardObjectsFromSenderToEndpoint) {
  Scenario net("AB BC", [](NodeConfig& config) { config.links.back().abilities = {false, false, false, false, true}; });
  std::optional<std::pair<Ipv4, Ipv4>> ends;
  net.conditions.on_datagram = [&, tap = net.conditions.on_datagram](NodeId from, const Datagram& datagram) {
    ends = from == NodeId{0} && datagram.alert ? datagram.end_to_end : ends;
    return tap(from, datagram);
  };
  LspSpec spec = net.spec("x", "ABC");
  spec.sharing = Sharing::own;
  spec.options.suggested_label = Label{30};
  ASSERT_EQ(net.signal(spec), "");
  const Path path = net.sent_by<Path>('A').back();
  EXPECT_FALSE(path.depths || path.suggested_label || path.request.generalized);
  EXPECT_EQ(ends, std::pair(net.config(NodeId{0}).router_id, spec.endpoint));
  EXPECT_THAT(net.signal(net.spec("y", "ABC", mbps(1), {2, 1})), HasSubstr("24/1"));
}

TEST(MakeBeforeBreak, Rfc3209Section464SharedBandwidthCountsOnce) {
  Scenario net("AB BC");
  LspSpec spec = net.spec("x", "ABC", mbps(900));
  ASSERT_EQ(net.signal(spec), "");
  net.conditions.on_tables_changed = [&] { EXPECT_EQ(net.delivers('A', "x"), "C"); };
  for (const int rate : {600, 950}) {
    spec.bandwidth = mbps(rate);
    ASSERT_EQ(net.signal(spec), "");
    net.run_for(50ms);
    EXPECT_EQ(net.reserved('B', 'C'), mbps(rate));
  }
  EXPECT_TRUE(std::ranges::any_of(net.sent_by<Resv>('B'), [](const Resv& resv) { return resv.flows.size() == 2; }));
  spec.bandwidth = mbps(1001);
  EXPECT_THAT(net.signal(spec), HasSubstr("1/2"));
  EXPECT_EQ(net.reserved('A', 'B'), mbps(950));
}

TEST(MakeBeforeBreak, ANewRouteLosesNoPacket) {
  Scenario net("AB BD AC CD");
  ASSERT_EQ(net.signal(net.spec("x", "ABD")), "");
  net.conditions.on_tables_changed = [&] { EXPECT_EQ(net.delivers('A', "x"), "D"); };
  ASSERT_EQ(net.signal(net.spec("x", "ACD")), "");
  net.run_for(50ms);
  EXPECT_EQ(net.labels('B'), 0);
}

TEST(Priorities, Rfc3209Section471AStrongerLspPreEmptsAndTheWeakerComesBack) {
  for (const std::string_view weak_route : {"ACD", "CD"}) {
    Scenario net("AC BC CD");
    ASSERT_EQ(net.signal(net.spec("weak", weak_route, mbps(600))), "");
    LspSpec strong = net.spec("strong", "BCD", mbps(1001));
    strong.options.setup_priority = strong.options.holding_priority = 3;
    EXPECT_NE(net.signal(strong), "");
    EXPECT_EQ(net.delivers(weak_route[0], "weak"), "D");
    strong.bandwidth = mbps(600);
    ASSERT_EQ(net.signal(strong), "");
    EXPECT_THAT(net.agent(Scenario::id(weak_route[0]))->status("weak")->fault->cause, HasSubstr("2/5"));
    EXPECT_EQ(net.delivers(weak_route[0], "weak"), "");
    net.remove('B', "strong");
    net.run_for(60s);
    EXPECT_EQ(net.delivers(weak_route[0], "weak"), "D");
  }
}

TEST(AdminStatus, Rfc3473Section7IsReflectedAndStopsTraffic) {
  Scenario net("AB BC");
  LspSpec spec = net.spec("x", "ABC");
  spec.options.admin_down = true;
  ASSERT_EQ(net.signal(spec), "");
  EXPECT_EQ(net.sent_by<Resv>('B').back().admin, AdminStatus{AdminStatus::down});
  EXPECT_EQ(net.delivers('A', "x"), "");
  EXPECT_EQ(net.labels(), 2);
}

TEST(SoftState, Rfc2205Section37RefreshesAreJitteredAndSilenceExpires) {
  Scenario net("AB BC", Scenario::plain_rsvp);
  ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
  net.run_for(1000s);
  std::set<Duration> gaps;
  TimePoint last = never;
  for (const Scenario::Sent& item : net.sent) {
    if (item.from == 'A' && last != never) {
      gaps.insert(item.time - last);
    }
    last = item.from == 'A' ? item.time : last;
  }
  EXPECT_GT(gaps.size(), 20);
  EXPECT_GE(*gaps.begin(), 15s);
  EXPECT_LE(*gaps.rbegin(), 46s);
  net.drop = [](const Scenario::Sent& item) { return item.from == 'A'; };
  net.run_for(100s);
  EXPECT_EQ(net.delivers('A', "x"), "C");
  net.run_for(60s);
  EXPECT_EQ(net.sessions('B') + net.sessions('C') + net.labels(), 0);
}

TEST(SoftState, SetupSurvivesHeavyLossWithAndWithoutAcknowledgements) {
  for (const Scenario::Tweak& tweak : {Scenario::Tweak(), Scenario::Tweak(Scenario::plain_rsvp)}) {
    Scenario net("AB BC CD", tweak);
    net.conditions.loss = 0.2;
    for (int index = 0; index < 20; ++index) {
      EXPECT_EQ(net.signal(net.spec(std::to_string(index), "ABCD", mbps(1))), "");
    }
  }
}

TEST(UnknownObjects, Rfc2205Section310TheTopBitsDecide) {
  Scenario net("AB BC", Scenario::plain_rsvp);
  ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
  Path path = net.sent_by<Path>('A').back();
  path.passed_on = {{Class{170}, 1, {1, 2, 3, 4}}, {Class{230}, 1, {5, 6, 7, 8}}};
  path.record = rsvp::RouteObject::from_wire(Bytes{99, 4, 0, 0});
  net.inject('A', 'B', {path});
  const Path onward = net.sent_by<Path>('B').back();
  EXPECT_THAT(onward.passed_on, ElementsAre(path.passed_on[1]));
  EXPECT_TRUE(std::ranges::equal(onward.record->wire().last(4), path.record->wire()));
  path.passed_on = {{Class{100}, 2, {}}};
  net.inject('A', 'B', {path});
  EXPECT_EQ(net.sent_by<PathErr>('B').back().error.error, (Error{13, 100 << 8 | 2}));
}

TEST(UnknownObjects, AZeroLengthObjectCostsOnlyItsOwnMessage) {
  Scenario net("AB BC", Scenario::plain_rsvp);
  ASSERT_EQ(net.signal(net.spec("x", "ABC")), "");
  net.inject('A', 'B', Bytes{0x10, 1, 0, 0, 255, 0, 0, 12, 0, 0, 1, 7});
  EXPECT_EQ(net.counters('B').refused.at("malformed"), 1);
  EXPECT_EQ(net.delivers('A', "x"), "C");
  EXPECT_EQ(net.signal(net.spec("y", "ABC")), "");
}

TEST(UnknownObjects, FlagsAreBitsAndWithoutTheSharedOneTheStyleIsFixed) {
  Scenario net("AB", Scenario::plain_rsvp);
  ASSERT_EQ(net.signal(net.spec("x", "AB")), "");
  Path path = net.sent_by<Path>('A').back();
  for (const auto& [flags, style] : {std::pair(0x17, Style::shared_explicit), std::pair(0x13, Style::fixed_filter)}) {
    ++path.session.tunnel_id;
    path.attribute->flags = static_cast<std::uint8_t>(flags);
    net.inject('A', 'B', {path});
    EXPECT_EQ(net.sent_by<Resv>('B').back().style, style);
  }
}

TEST(Rates, TheWireCarriesBytesASecond) {
  EXPECT_EQ(to_wire_rate(mbps(8)), 1e6F);
  for (const Rate rate : {Rate{}, Rate{8000}, mbps(155), mbps(2500), mbps(100'000), max_rate}) {
    EXPECT_EQ(from_wire_rate(to_wire_rate(rate)), rate);
  }
  EXPECT_FALSE(from_wire_rate(-1) || from_wire_rate(NAN));
}

}  // namespace
}  // namespace gmpls::test
