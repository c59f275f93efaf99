// What a GMPLS peer sends: data links, labels in a route, bidirectional LSPs, Notify and deletion.
#include "tests/protocol/scripted.h"

namespace gmpls::test {
namespace {

using namespace rsvp;

// Of the network "AB AB BC", in which A calls the two links 5 and 6.
constexpr LinkId first_fibre{1};
constexpr LinkId second_fibre{3};

void number_fibres(NodeConfig& config) {
  config.links[0].remote_id = LinkId{5};
  config.links[1].remote_id = LinkId{6};
}

Path path_on_fibre(const Scripted& net, std::uint32_t index) {
  Path path = net.gmpls_path('B');
  path.route = route_of({RouteItem::hop({net.router_id('B')})});
  path.hop.interface = {net.router_id('A'), index};
  return path;
}

TEST(DataLinks, Rfc3477Section41TheIndexChoosesTheLinkAndTheAnswerGoesBackTheWayThePathCame) {
  Scripted net(number_fibres, "AB AB BC");
  const Path path = path_on_fibre(net, 6);
  net.inject('A', 'B', {path});
  EXPECT_EQ(net.engine().session(path.key())->in_link, second_fibre);
  EXPECT_EQ(net.last_datagram('A', MessageType::resv).link, first_fibre);
  EXPECT_EQ(net.last<Resv>().hop, (RsvpHop{net.link('B', 'A').local_address, 9, path.hop.interface}));
  net.inject('A', 'B', {PathTear{path.session, path.hop, path.sender}});
  EXPECT_EQ(net.sessions('B'), 0);
}

TEST(DataLinks, Rfc3477Section41AnUnknownIndexIsRefusedByName) {
  Scripted net(number_fibres, "AB AB BC");
  net.inject('A', 'B', {path_on_fibre(net, 99)});
  EXPECT_EQ(net.refusal(), "24/16");
  EXPECT_EQ(net.last<PathErr>().error.interface, (Interface{net.router_id('A'), 99}));
}

TEST(DataLinks, Rfc3473Section812TheRouteMustAgreeWithTheHop) {
  Scripted net(number_fibres, "AB AB BC");
  Path path = path_on_fibre(net, 6);
  path.route = route_of({RouteItem::hop({net.router_id('B'), raw(first_fibre)})});
  net.inject('A', 'B', {path});
  EXPECT_EQ(net.refusal(), "24/1");
}

TEST(DataLinks, Rfc3477Section42ASubobjectWithAnUnknownIndexIsNotThisNode) {
  Scripted net;
  Path path = net.path('B');
  path.route = route_of({RouteItem::hop({net.router_id('B'), 99})});
  net.inject('A', 'B', {path});
  EXPECT_EQ(net.refusal(), "24/4");
}

TEST(DataLinks, Rfc3473Section812EveryTlvComesBackInTheResv) {
  Scripted net;
  Path path = net.gmpls_path('B');
  Writer tlvs;
  for (const std::uint32_t word : {0x00010008U, path.hop.address.value, 0x0004000cU, net.router_id('A').value, 3U}) {
    tlvs.u32(word);
  }
  path.hop.tlvs = std::move(tlvs).finish();
  net.inject('A', 'B', {path});
  EXPECT_EQ(net.last<Resv>().hop.tlvs, path.hop.tlvs);
}

TEST(DataLinks, Rfc3473Section8OneControlChannelServesSeveralFibres) {
  for (const bool unnumbered : {false, true}) {
    Scenario net("AB AB AB", [&](NodeConfig& config) {
      for (LinkConfig& link : config.links) {
        link.remote_id = unnumbered && raw(link.id) > 1 ? std::optional(opposite(link.id)) : std::nullopt;
      }
      config.links[1].control = config.links[2].control = config.links[0].id;
    });
    net.conditions.on_datagram = [tap = net.conditions.on_datagram](NodeId from, const Datagram& datagram) {
      EXPECT_LE(raw(datagram.link), 1);
      return tap(from, datagram);
    };
    const NodeConfig& ingress = net.config(NodeId{0});
    for (const std::size_t fibre : {1, 2}) {
      LspSpec spec = net.spec(std::to_string(fibre), "AB", mbps(900));
      spec.route[0].interface = ingress.remote_end(ingress.links[fibre]);
      ASSERT_EQ(net.signal(spec), "");
    }
    const std::string before = net.tables();
    for (const NodeId node : net.node_ids()) {
      net.kill_daemon(node);
      net.start_daemon(node);
      net.run_for(200s);
    }
    EXPECT_EQ(net.tables(), before);
    net.set_cut(NodeId{0}, ingress.links[1].id, true);
    net.run_for(1s);
    EXPECT_EQ(net.delivers('A', "1") + "," + net.delivers('A', "2"), ",B");
    net.set_cut(NodeId{0}, ingress.links[1].id, false);
    net.set_cut(NodeId{0}, ingress.links[0].id, true);
    net.run_for(30s);
    EXPECT_EQ(net.delivers('A', "2"), "B");
    net.set_cut(NodeId{0}, ingress.links[0].id, false);
    net.run_for(5s);
    EXPECT_EQ(net.delivers('A', "1"), "B");
  }
}

TEST(DataLinks, Rfc3473Section102AGmplsNeighbourIsAddressedWithNoRouterAlert) {
  Scripted net;
  net.inject('A', 'B', {net.path()});
  const Datagram datagram = net.last_datagram('C', MessageType::path);
  EXPECT_FALSE(datagram.alert || datagram.end_to_end);
}

/// The subobjects of a route through B.
struct RouteNames {
  explicit RouteNames(const Scripted& net)
      : in(RouteItem::hop({net.link('B', 'A').local_address})),
        near(RouteItem::hop({net.link('B', 'C').local_address})),
        far(RouteItem::hop({net.link('B', 'C').remote_address})) {}

  RouteItem in;
  RouteItem near;
  RouteItem far;
};

TEST(ExplicitLabels, Rfc3473Section511ALabelBecomesTheLabelSetAndLeavesTheRoute) {
  for (const bool after_far_end : {false, true}) {
    for (const Label label : {Label{500}, wavelength_numbered(7)}) {
      Scripted net;
      const auto [in, near, far] = RouteNames(net);
      Path path = is_wavelength(label) ? net.lambda_path() : net.gmpls_path();
      path.route =
          after_far_end ? route_of({in, far, label_item(label)}) : route_of({in, near, label_item(label), far});
      net.transit(path, Label{raw(label) + 1});
      EXPECT_EQ(net.last<Path>().route, route_of({far}));
      EXPECT_EQ(net.last<Path>().label_set, LabelSet({label, label}));
      EXPECT_EQ(net.last<ResvErr>().error.error, errors::unacceptable_label);
      net.transit(path, label);
      EXPECT_EQ(net.engine().session(path.key())->out_stack, LabelStack{label});
      EXPECT_EQ(net.all<Resv>().size(), 1);
    }
  }
}

TEST(ExplicitLabels, Rfc3473Section511ALabelInTheWrongPlaceIsRefused) {
  Scripted net;
  const auto [in, near, far] = RouteNames(net);
  const RouteItem label = label_item(Label{500});
  const std::vector<std::pair<RouteObject, std::string>> cases{
      {route_of({label, in, far}), "24/2"},
      {route_of({in, label, far}), "24/1"},
      {route_of({in, RouteItem::hop({net.router_id('B')}), label, far}), "24/1"},
      {route_of({in, RouteItem::hop(near.interface, true), label, far}), "24/1"},
      {route_of({in, RouteItem::hop(far.interface, true), label}), "24/1"},
      {route_of({in, near, label, label, far}), "24/1"},
      {route_of({in, near, label_item(Label{500}, RouteItem::upstream_label), far}), "24/1"},
      {route_of({in, near, label_item(wavelength_numbered(1)), far}), "24/1"}};
  for (const auto& [route, error] : cases) {
    Path path = net.gmpls_path();
    path.route = route;
    net.forget_sent();
    net.inject('A', 'B', {path});
    EXPECT_EQ(net.refusal(), error) << &route - &cases[0].first;
  }
  EXPECT_EQ(net.sessions('B'), 0);
}

TEST(ExplicitLabels, Rfc3473Section511AnUpstreamLabelIsUsedOrTheRouteIsRefused) {
  for (const Label label : {Label{600}, wavelength_numbered(7)}) {
    Scripted net;
    const auto [in, near, far] = RouteNames(net);
    Path path = is_wavelength(label) ? net.lambda_path() : net.gmpls_path();
    path.route = route_of({in, near, label_item(label, RouteItem::upstream_label), far});
    path.upstream_label = {Label{raw(label) + 1}, true};
    net.inject('A', 'B', {path});
    EXPECT_EQ(net.last<Path>().upstream_label->value, label);
    EXPECT_EQ(net.engine().session(path.key())->reverse_in, label);
    ++path.session.tunnel_id;
    path.upstream_label = {Label{raw(label) + 2}, true};
    net.inject('A', 'B', {path});
    EXPECT_EQ(net.refusal(), "24/1");
  }
}

Path bidirectional_path(const Scripted& net, char egress, Label upstream = Label{700}) {
  Path path = net.gmpls_path(egress);
  path.upstream_label = {upstream, true};
  return path;
}

TEST(Bidirectional, Rfc3473Section31PacketsGoBackAndTheLabelWorksBeforeItIsSent) {
  Scripted net;
  const Path path = bidirectional_path(net, 'C');
  const Action back{false, {{net.link('B', 'A').id, {Label{700}}}}};
  const auto& entries = net.optical_switch(Scripted::node)->bank().correlators();
  net.drop = [&](const Scenario::Sent& item) {
    EXPECT_TRUE(item.type != MessageType::path || !entries.empty());
    return false;
  };
  net.transit(path);
  const EntryKey key{net.link('B', 'C').id, net.last<Path>().upstream_label->value};
  EXPECT_EQ(entries.at(key).action, back);
  EXPECT_EQ(net.reserved('B', 'A'), mbps(1));
  EXPECT_EQ(net.labels('B'), 2);

  const std::string before = net.tables();
  net.kill_daemon(Scripted::node);
  net.start_daemon(Scripted::node);
  net.run_for(1500ms);
  net.transit(path);
  net.run_for(20s);
  EXPECT_EQ(net.tables(), before);

  net.inject('A', 'B', {PathTear{path.session, path.hop, path.sender}});
  EXPECT_EQ(net.labels('B'), 0);
  EXPECT_EQ(net.reserved('B', 'A'), Rate{});
}

TEST(Bidirectional, Rfc3473Sections31And521TheEgressSendsBackAndRecordsBothLabels) {
  Scripted net;
  Path path = bidirectional_path(net, 'B');
  path.record = route_of({RouteItem::hop({path.hop.address})});
  path.attribute->flags |= SessionAttribute::label_recording;
  const auto& ingresses = net.optical_switch(Scripted::node)->bank().ingresses();
  for (const Label upstream : {Label{700}, Label{701}}) {
    path.upstream_label->value = upstream;
    net.inject('A', 'B', {path});
    ASSERT_EQ(ingresses.size(), 1);
    EXPECT_THAT(ingresses.begin()->second.entry.out, ElementsAre(Output{net.link('B', 'A').id, {upstream}}));
    EXPECT_EQ(net.last<Resv>().flows[0].record,
              route_of({RouteNames(net).in, label_item(upstream, RouteItem::upstream_label), label_item(first_label)}));
  }
  net.inject('A', 'B', {PathTear{path.session, path.hop, path.sender}});
  EXPECT_THAT(ingresses, IsEmpty());
}

TEST(Bidirectional, Rfc3473Section31WhatCannotGoBackIsRefusedAndLeavesNothing) {
  const std::vector<std::tuple<Scenario::Tweak, Label, std::string>> cases{
      {{}, Label{7}, "24/6"},
      {[](NodeConfig& config) { config.max_labels = 0; }, Label{700}, "24/9"},
      {[](NodeConfig& config) { config.links[1].abilities.generalized = false; }, Label{700}, "24/9"},
      {[](NodeConfig& config) { config.links[0].capacity = Rate{1000}; }, Label{700}, "1/2"},
      {[](NodeConfig& config) { config.links[1].capacity = Rate{1000}; }, Label{700}, "1/2"}};
  for (const auto& [tweak, label, error] : cases) {
    Scripted net(tweak);
    net.inject('A', 'B', {bidirectional_path(net, 'C', label)});
    EXPECT_EQ(net.refusal(), error);
    EXPECT_EQ(net.sessions('B') + net.labels('B'), 0);
    EXPECT_EQ(net.reserved('B', 'A'), Rate{});
  }
}

const Ipv4 distant_node{0xc0000209};

TEST(Notify, Rfc3473Section432OneFailureIsOneNotifyForThoseThatAsked) {
  Scripted net;
  for (std::uint16_t tunnel = 1; tunnel <= 3; ++tunnel) {
    Path path = net.gmpls_path();
    path.session.tunnel_id = tunnel;
    if (tunnel < 3) {
      path.passed_on = {notify_request(distant_node), notify_request(net.router_id('A'))};
    }
    net.transit(path);
    EXPECT_EQ(net.last<Path>().passed_on.size(), tunnel < 3 ? 1 : 0);
  }
  net.cut('B', 'C');
  net.run_for(20ms);
  ASSERT_EQ(net.all<Notify>().size(), 1);
  EXPECT_EQ(net.last<Notify>().lsps.size(), 2);
  EXPECT_EQ(net.last<Notify>().error.node, net.link('B', 'C').local_address);
  EXPECT_EQ(net.all<PathErr>().size(), 3);
  const Datagram datagram = net.last_datagram('A', MessageType::notify);
  EXPECT_EQ(datagram.end_to_end->second, distant_node);
  EXPECT_FALSE(datagram.alert);
}

TEST(Notify, Rfc3473Section432ARefusedResvIsNewsForDownstream) {
  Scripted net;
  net.inject('A', 'B', {net.gmpls_path()});
  Resv resv = net.resv_for(net.last<Path>(), Label{7});
  resv.passed_on = {notify_request(net.router_id('C'))};
  net.inject('C', 'B', {resv});
  ASSERT_EQ(net.all<Notify>().size(), 1);
  EXPECT_THAT(net.last<Notify>().lsps, ElementsAre(NotifiedLsp{net.path().key(), false, resv.flows[0].flowspec}));
}

TEST(Notify, Rfc3473Section43ItIsPassedOnToTheIngressWhichNeedsNoPathErr) {
  Scenario net("AB BC CD", [](NodeConfig& config) {
    Scenario::plain_rsvp(config);
    config.rsvp.notify = true;
  });
  ASSERT_EQ(net.signal(net.spec("x", "ABCD")), "");
  net.drop = [](const Scenario::Sent& item) {
    return item.type == MessageType::path_err || item.type == MessageType::resv_tear;
  };
  net.cut('C', 'D');
  net.run_for(20ms);
  EXPECT_EQ(net.sent_by<Notify>('B'), net.sent_by<Notify>('C'));
  EXPECT_EQ(net.agent(NodeId{0})->status("x")->phase, LspPhase::down);
}

TEST(Notify, Rfc3473Section432OneFromAfarIsAcknowledgedToItsSource) {
  Scripted net([](NodeConfig& config) { config.rsvp.notify = true; });
  const Path own = net.start_lsp();
  const Notify notify{{distant_node, 0, errors::lsp_locally_failed}, {{own.key()}}};
  net.inject_addressed('C', *encode({notify}, enterprise, refresh_reduction_flag, MessageId{7, 1, true}),
                       {distant_node, net.router_id('B')});
  EXPECT_EQ(net.agent(Scripted::node)->status("x")->phase, LspPhase::down);
  EXPECT_EQ(net.last_datagram('C', MessageType::ack).end_to_end->second, distant_node);
  EXPECT_FALSE(net.engine().neighbour(net.link('B', 'C').id).refresh_reduction);
}

TEST(AdminStatus, Rfc3473Sections721And73TheIngressObeysADeletionAndDoesNotComeBack) {
  for (const bool by_notify : {false, true}) {
    Scripted net;
    const Path own = net.start_lsp();
    Resv resv = net.resv_for(own);
    resv.admin = {AdminStatus::reflect | AdminStatus::deleting};
    const Notify notify{{net.router_id('C')}, {{own.key(), true, own.tspec, AdminStatus{AdminStatus::deleting}}}};
    net.forget_sent();
    net.inject('C', 'B', by_notify ? Message{notify} : Message{resv});
    net.inject('C', 'B', {net.resv_for(own)});
    net.run_for(200s);
    EXPECT_EQ(net.all<PathTear>().size(), 1);
    EXPECT_THAT(net.all<Path>(), IsEmpty());
    EXPECT_EQ(net.reserved('B', 'C'), Rate{});
    EXPECT_THAT(net.agent(Scripted::node)->status("x")->fault->cause, HasSubstr("asked for the LSP to be deleted"));
    net.start_lsp();
    EXPECT_EQ(net.agent(Scripted::node)->status("x")->phase, LspPhase::up);
  }
}

TEST(AdminStatus, Rfc3473Section72TheIngressReflectsOtherBits) {
  Scripted net;
  Resv resv = net.resv_for(net.start_lsp());
  resv.admin = {AdminStatus::reflect | AdminStatus::testing};
  net.inject('C', 'B', {resv});
  EXPECT_EQ(net.last<Path>().admin, AdminStatus{AdminStatus::testing});
  const std::size_t paths = net.all<Path>().size();
  net.inject('C', 'B', {resv});
  EXPECT_EQ(net.all<Path>().size(), paths);
}

}  // namespace
}  // namespace gmpls::test
