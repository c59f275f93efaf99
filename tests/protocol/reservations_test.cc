// Shared reservations, confirmations, tears and recorded routes, beside another make of router.
#include "lib/rsvp/engine/lsp_state.h"
#include "tests/protocol/scripted.h"

namespace gmpls::test {
namespace {

using namespace rsvp;

const RawObject unknown_object{Class{204}, 1, {0, 0, 0, 5}};

PathTear tear_of(const Path& path) { return {path.session, path.hop, path.sender}; }

/// Returns the Resv that listed both senders.
Resv replace_lsp(Scripted& net, Rate old_rate, Rate new_rate) {
  net.inject_numbered('A', {net.path('B', 1, old_rate)}, 1);
  net.inject_numbered('A', {net.path('B', 2, new_rate)}, 2);
  Resv both = net.last<Resv>();
  EXPECT_EQ(both.flows.size(), 2);
  net.inject_numbered('A', {tear_of(net.path('B', 1))}, 3);
  return both;
}

TEST(MakeBeforeBreak, Rfc2961Section5ASharedFlowspecThatShrinksIsSentAgain) {
  Scripted net;
  replace_lsp(net, mbps(800), mbps(100));
  ASSERT_EQ(net.last<Resv>().flows.size(), 1);
  EXPECT_EQ(from_wire_rate(net.last<Resv>().flows[0].flowspec->rate), mbps(100));
}

TEST(MakeBeforeBreak, Rfc2961Section5NoSummaryStandsForAResvThatListsASenderThatHasGone) {
  Scenario net("AB BC");
  LspSpec spec = net.spec("x", "ABC", mbps(900));
  for (const int rate : {900, 100, 200}) {
    spec.bandwidth = mbps(rate);
    ASSERT_EQ(net.signal(spec), "");
    net.run_for(50s);
    ASSERT_EQ(net.sent_by<Resv>('B').back().flows.size(), 1);
    EXPECT_EQ(from_wire_rate(net.sent_by<Resv>('B').back().flows[0].flowspec->rate), mbps(rate));
  }
}

TEST(MakeBeforeBreak, Rfc2205Section318AResvErrThatListsBothSendersSparesTheNewOne) {
  Scripted net;
  const Resv both = replace_lsp(net, mbps(1), mbps(1));
  ResvErr error{
      both.session, net.path().hop, {net.path().hop.address, 0, errors::no_sender_state}, both.style, both.flows};
  net.inject('A', 'B', {error});
  EXPECT_EQ(net.sessions('B'), 1);
  error.flows.erase(error.flows.begin());
  net.inject('A', 'B', {error});
  EXPECT_EQ(net.sessions('B'), 0);
}

TEST(RefreshReduction, Rfc2961Section5APathThatAReloadChangesIsSentAgain) {
  Scenario net("AB");
  ASSERT_EQ(net.signal(net.spec("x", "AB")), "");
  NodeConfig config = net.config(NodeId{0});
  config.links[0].mtu = 900;
  net.ask(NodeId{0}).reconfigure(config);
  net.run_for(50s);
  EXPECT_EQ(net.sent_by<Resv>('B').back().flows[0].flowspec->max_packet_size, 900);
}

TEST(RefreshReduction, Rfc2961Section45AMalformedMessageIsNotAcknowledged) {
  Scripted net;
  for (const MessageType type : {MessageType::path, MessageType::hello, MessageType::summary_refresh}) {
    net.inject_numbered('A', {RawMessage{type, {to_raw(Class::session, net.path().session)}}}, 1);
  }
  EXPECT_EQ(net.counters('B').refused.at("malformed"), 3);
  EXPECT_EQ(net.count_sent('B', MessageType::ack), 0);
  net.inject_numbered('A', {net.path('B')}, 2);
  EXPECT_EQ(net.count_sent('B', MessageType::ack), 1);
}

TEST(RefreshReduction, Rfc2961Section48ARefusedMessageIdIsLeftOutAndFailsNothing) {
  Scripted net;
  net.inject('C', 'B', encode_hello({true, 1}, refresh_reduction_flag));
  net.inject('A', 'B', {net.path()});
  const ErrorSpec error{net.link('B', 'C').remote_address, 0, {errors::unknown_class_code, 23 << 8 | 1}};
  net.inject('C', 'B', {PathErr{net.path().session, error, net.path().sender}});
  const Bytes again = net.last_datagram('C', MessageType::path).bytes;
  EXPECT_FALSE(message_id_in(*parse_frame(again)));
  EXPECT_EQ(net.refusal(), "");
}

TEST(RefreshReduction, Rfc2961Section34ABundleOfAnotherVersionIsDropped) {
  Scripted net;
  Bytes bundle = encode_bundle(*encode({net.path('B')}, enterprise));
  bundle[0] = 0x21;
  bundle[2] = bundle[3] = 0;
  net.inject('A', 'B', bundle);
  EXPECT_EQ(net.sessions('B'), 0);
}

TEST(UnknownObjects, Rfc2205Section310TearsCarryThemOn) {
  Scripted net;
  net.transit(net.path());
  const Resv resv = net.resv_for(net.last<Path>());
  net.inject('C', 'B', {ResvTear{resv.session, resv.hop, resv.style, resv.flows, {unknown_object}}});
  EXPECT_THAT(net.last<ResvTear>().passed_on, ElementsAre(unknown_object));
  PathTear tear = tear_of(net.path());
  tear.passed_on = {unknown_object};
  net.inject('A', 'B', {tear});
  EXPECT_THAT(net.last<PathTear>().passed_on, ElementsAre(unknown_object));
}

TEST(UnknownObjects, Rfc2205Section310ASharedResvHasOneCopyOfEach) {
  Scripted net;
  const RawObject other{Class{205}, 1, {}};
  for (std::uint16_t lsp_id = 1; lsp_id <= 2; ++lsp_id) {
    net.inject('A', 'B', {net.path('C', lsp_id)});
    Resv resv = net.resv_for(net.last<Path>());
    resv.passed_on = lsp_id == 1 ? std::vector{unknown_object, other} : std::vector{unknown_object};
    net.inject('C', 'B', {resv});
  }
  EXPECT_THAT(net.last<Resv>().passed_on, ElementsAre(unknown_object, other));
}

TEST(Teardown, Rfc2205Section316AResvTearMustMatchTheStyle) {
  Scripted net;
  net.transit(net.path());
  const Resv resv = net.resv_for(net.last<Path>());
  net.inject('C', 'B', {ResvTear{resv.session, resv.hop, Style::fixed_filter, resv.flows}});
  EXPECT_EQ(net.labels('B'), 1);
}

TEST(Refusal, Rfc2205AppendixBAWildcardReservationIsAnUnknownStyle) {
  Scripted net;
  net.inject('A', 'B', {net.path()});
  Resv resv = net.resv_for(net.last<Path>());
  resv.style = Style{0x11};
  resv.flows.clear();
  net.inject('C', 'B', {resv});
  EXPECT_EQ(net.last<ResvErr>().error.error, errors::unknown_style);
}

TEST(Refusal, Rfc3473Section231AResvWithBothKindsOfLabelIsMalformed) {
  Scripted net;
  net.inject('A', 'B', {net.gmpls_path()});
  const Bytes bytes = *encode({net.resv_for(net.last<Path>())}, enterprise);
  const auto frame = parse_frame(bytes);
  RawMessage resv{MessageType::resv};
  std::ranges::transform(frame->objects, std::back_inserter(resv.objects), &ObjectView::copy);
  resv.objects.push_back(to_raw(Class::label, LabelObject{Label{101}}));
  net.inject('C', 'B', {resv});
  EXPECT_EQ(net.counters('B').refused.at("malformed"), 1);
}

TEST(Confirmation, Rfc2205Section26ARequestGoesUpstreamOnceAndItsAnswerComesBack) {
  Scripted net;
  net.inject('A', 'B', {net.path()});
  Resv resv = net.resv_for(net.last<Path>());
  resv.confirm = {net.router_id('C')};
  net.inject('C', 'B', {resv});
  EXPECT_EQ(net.last<Resv>().confirm, resv.confirm);
  EXPECT_THAT(net.all<ResvConf>(), IsEmpty());
  const ResvConf answer{
      resv.session, {net.router_id('A')}, *resv.confirm, resv.style, {{resv.flows[0].flowspec, resv.flows[0].sender}}};
  net.inject('A', 'B', {answer});
  EXPECT_THAT(net.all<ResvConf>(), ElementsAre(answer));
  net.run_for(50s);
  EXPECT_EQ(net.last<Resv>().confirm, std::nullopt);
}

TEST(Confirmation, Rfc2205Section319TheNodeAtWhichARequestStopsConfirms) {
  for (const bool ingress : {true, false}) {
    Scripted net([](NodeConfig& config) { config.links[1].abilities.generalized = false; });
    if (ingress) {
      net.start_lsp();
    } else {
      net.transit(net.path());
    }
    Resv resv = net.resv_for(net.last<Path>());
    resv.confirm = {net.router_id('C')};
    net.inject('C', 'B', {resv});
    const auto answer = net.last<ResvConf>();
    EXPECT_EQ(std::tuple(answer.error.node, answer.error.error, answer.confirm, answer.flows.at(0).sender),
              std::tuple(net.router_id('B'), errors::confirmation, *resv.confirm, resv.flows[0].sender));
    const Datagram datagram = net.last_datagram('C', MessageType::resv_conf);
    EXPECT_TRUE(datagram.alert);
    EXPECT_EQ(datagram.end_to_end->second, net.router_id('C'));
  }
}

TEST(RecordedRoutes, Rfc3209Section443AResvHasNoneOnceThePathHasNone) {
  Scripted net;
  Path path = net.path();
  path.record = route_of({RouteItem::hop({path.hop.address})});
  net.inject('A', 'B', {path});
  Resv resv = net.resv_for(net.last<Path>());
  resv.flows[0].record = route_of({RouteItem::hop({resv.hop.address})});
  net.inject('C', 'B', {resv});
  EXPECT_TRUE(net.last<Resv>().flows[0].record);
  net.inject('A', 'B', {net.path()});
  EXPECT_FALSE(net.last<Resv>().flows[0].record);
}

TEST(RecordedRoutes, Rfc3209Section443OneThatIsTooLargeIsDroppedAndTheSenderStopsAsking) {
  Scripted net;
  Path path = net.path();
  for (path.record.emplace(); path.record->wire().size() < 20'000;) {
    path.record.edit().push_back(RouteItem::hop({path.hop.address}));
  }
  net.inject('A', 'B', {path});
  EXPECT_FALSE(net.last<Path>().record);
  EXPECT_EQ(net.refusal(), "25/1");
  const Path own = net.start_lsp();
  ASSERT_TRUE(own.record);
  net.inject('C', 'B', {PathErr{own.session, {net.router_id('C'), 0, errors::record_too_large}, own.sender}});
  EXPECT_FALSE(net.last<Path>().record);
}

TEST(RecordedRoutes, Rfc3209Section444AResvThatHasLoopedIsDropped) {
  Scripted net;
  net.inject('A', 'B', {net.path()});
  Resv resv = net.resv_for(net.last<Path>());
  resv.flows[0].record = route_of({RouteItem::hop({resv.hop.address}), RouteItem::hop({net.router_id('B')})});
  net.inject('C', 'B', {resv});
  EXPECT_EQ(net.labels('B'), 0);
}

TEST(Routes, Rfc3209Section424ThePayloadIsCopiedForAnOrdinaryRouter) {
  Scripted net([](NodeConfig& config) { config.links[1].abilities.generalized = false; });
  Path path = net.gmpls_path();
  path.request.payload = 0x86dd;
  net.inject('A', 'B', {path});
  EXPECT_EQ(net.last<Path>().request, LabelRequest{.payload = 0x86dd});
}

TEST(Memory, AnLspsStateFitsTheAllocatorsSize) { EXPECT_LE(sizeof(LspState), 896); }

}  // namespace
}  // namespace gmpls::test
