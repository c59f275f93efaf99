// Other routers' packets. They are only ever given to an engine in virtual time.
#include <filesystem>

#include "daemon/ctl/decode/capture_file.h"
#include "lib/rsvp/wire/object_reader.h"
#include "lib/rsvp/wire/typed_object.h"
#include "tests/protocol/scripted.h"
#include "tests/support/paths.h"
#include "tests/support/pcap.h"
#include "tests/support/process.h"

namespace gmpls::test {
namespace {

std::vector<std::pair<std::string, Bytes>> captured() {
  std::vector<std::pair<std::string, Bytes>> all;
  for (const auto& file : std::filesystem::directory_iterator(shared_path("data/captures"))) {
    for (ctl::CapturedRsvp& packet : ctl::read_capture(file.path()).packets) {
      all.emplace_back(file.path().filename().string() + " " + std::to_string(packet.frame), std::move(packet.bytes));
    }
  }
  return all;
}

TEST(Captures, EveryMessageIsWrittenBackFromItsFieldsToTheSameBytes) {
  SKIP_WITHOUT_SHARED();
  std::size_t typed = 0;
  std::vector<std::string> bad_checksums;
  for (auto [where, bytes] : captured()) {
    const auto frame = rsvp::parse_frame(bytes);
    ASSERT_TRUE(frame) << where;
    rsvp::FrameWriter out(frame->type, frame->flags, frame->ttl);
    for (const rsvp::ObjectView& object : frame->objects) {
      const auto value = rsvp::typed_object(object, enterprise);
      value ? std::visit([&](const auto& fields) { out.add(object.class_num, fields); }, *value)
            : out.add({object.copy()});
      typed += value ? 1 : 0;
    }
    const Bytes again = *std::move(out).finish();
    if (!frame->checksum_ok) {
      bad_checksums.push_back(where);
    }
    if (!frame->checksum_ok || (bytes[2] == 0 && bytes[3] == 0)) {
      std::copy_n(again.begin() + 2, 2, bytes.begin() + 2);
    }
    EXPECT_EQ(again, bytes) << where;
  }
  EXPECT_GT(typed, 300);
  EXPECT_THAT(bad_checksums, ElementsAre(HasSubstr("tcpdump-rsvp_cap")));
}

/// A node that stands where the Path was captured, and after it one that stands for all the rest of its route.
std::vector<NodeConfig> stand_ins(const rsvp::Path& path) {
  std::vector<Ipv4> hops;
  for (const rsvp::RouteItem item : path.route.value_or(rsvp::RouteObject())) {
    hops.push_back(item.interface.address);
  }
  hops.push_back(path.session.endpoint);
  hops.erase(std::unique(hops.begin(), hops.end()), hops.end());
  const Ipv4 spare{0xc6336401};
  NodeConfig first{.name = "A",
                   .router_id = hops.size() <= 2 ? hops.back() : spare,
                   .links = {{LinkId{1}, "sender", hops[0], path.hop.address}}};
  first.links[0].abilities = Abilities::ordinary_router();
  if (hops.size() <= 2) {
    return {first};
  }
  first.links.push_back({LinkId{2}, "B", spare, hops[1]});
  if (const auto masks = path.attribute ? path.attribute->affinities : std::nullopt) {
    first.links.back().groups = masks->include_any | masks->include_all;
  }
  NodeConfig rest{.name = "B", .router_id = hops.back(), .links = {{LinkId{1}, "A", hops[1], spare}}};
  for (std::uint32_t index = 2; index + 1 < hops.size(); ++index) {
    rest.links.push_back({LinkId{index}, "nobody", hops[index], {spare.value + index}});
  }
  return {first, rest};
}

TEST(Captures, EachPathGetsAResvOrTheRefusalThatItsObjectsCallFor) {
  SKIP_WITHOUT_SHARED();
  std::map<std::string, int> answers;
  for (const auto& [where, bytes] : captured()) {
    const auto frame = rsvp::parse_frame(bytes);
    if (frame->type != rsvp::MessageType::path) {
      continue;
    }
    const auto message = rsvp::decode(bytes, enterprise);
    const rsvp::Path path = message ? std::get<rsvp::Path>(message->body) : rsvp::Path{.session = {{1}}, .hop = {{2}}};
    sim::Cluster net(stand_ins(path), 1);
    std::vector<Bytes> back;
    net.run_for(2s);
    net.conditions.on_datagram = [&](NodeId from, const rsvp::Datagram& datagram) {
      if (from == NodeId{0} && datagram.link == LinkId{1} &&
          rsvp::MessageType{datagram.bytes[1]} != rsvp::MessageType::hello) {
        back.push_back(datagram.bytes);
      }
      return true;
    };
    net.ask(NodeId{0}).engine().receive(LinkId{1}, bytes, net.now());
    net.run_for(100ms);
    ASSERT_EQ(back.size(), 1) << where;
    if (message) {
      const rsvp::Message answer = rsvp::decode(back[0], enterprise).value();
      const auto* error = std::get_if<rsvp::PathErr>(&answer.body);
      ASSERT_EQ(error, nullptr) << where << ": " << to_string(error->error.error);
      const auto& resv = std::get<rsvp::Resv>(answer.body);
      EXPECT_EQ(
          std::tuple(resv.session, resv.flows[0].sender, resv.hop.logical_interface, resv.flows[0].flowspec->rate),
          std::tuple(path.session, path.sender, path.hop.logical_interface, path.tspec.rate))
          << where;
      EXPECT_EQ(resv.flows[0].label->value, path.suggested_label.value_or(rsvp::LabelObject{first_label}).value)
          << where;
      ++answers["Resv"];
      continue;
    }
    const auto refusal = rsvp::parse_frame(back[0]);
    ASSERT_EQ(refusal->type, rsvp::MessageType::path_err) << where;
    EXPECT_TRUE(std::ranges::equal(
        refusal->objects[0].body,
        std::ranges::find(frame->objects, rsvp::Class::session, &rsvp::ObjectView::class_num)->body));
    ++answers[to_string(std::get<rsvp::ErrorSpec>(*rsvp::typed_object(refusal->objects[1], enterprise)).error)];
  }
  using testing::Key;
  // Class 66 is the DiffServ class type of RFC 4124, and C-Type 13 is a multicast session.
  EXPECT_THAT(answers, ElementsAre(Key("Resv"), Key(HasSubstr("C-Type 13 of class 1")), Key(HasSubstr("class 66"))));
}

TEST(Captures, AnIpv6SessionIsRefusedByItsCType) {
  Scenario net("AB", Scenario::plain_rsvp);
  ASSERT_EQ(net.signal(net.spec("x", "AB")), "");
  const Bytes path = net.sent.front().bytes;
  const auto frame = rsvp::parse_frame(path);
  rsvp::FrameWriter out(rsvp::MessageType::path);
  for (const rsvp::ObjectView& object : frame->objects) {
    out.add(
        {object.class_num == rsvp::Class::session ? rsvp::RawObject{object.class_num, 8, Bytes(36)} : object.copy()});
  }
  net.inject('A', 'B', *std::move(out).finish());
  const auto refusal = rsvp::parse_frame(net.sent.back().bytes);
  EXPECT_EQ(std::get<rsvp::ErrorSpec>(*rsvp::typed_object(refusal->objects[1], enterprise)).error,
            (rsvp::Error{14, 0x108}));
}

/// The messages and objects that only another make of router draws from a node. A lab shows the others to tshark.
std::vector<rsvp::Datagram> answers_to_a_gmpls_peer() {
  Scripted net([](NodeConfig& config) { config.grid.first = -35; });
  net.node_hello('A', {true, 1});
  for (rsvp::Path path : {net.gmpls_path(), net.lambda_path()}) {
    path.sender.lsp_id = path.request.switching;
    const Label label = path.request.is_lambda() ? wavelength_numbered(-3) : Label{500};
    path.hop.interface = {path.hop.address};
    path.route.edit().push_back(label_item(label));
    path.upstream_label = {label, true};
    path.record = route_of({rsvp::RouteItem::hop({path.hop.address})});
    path.attribute->flags |= rsvp::SessionAttribute::label_recording;
    path.passed_on = {rsvp::notify_request(net.router_id('A'))};
    net.inject('A', 'B', {path});
    rsvp::Resv resv = net.resv_for(net.last<rsvp::Path>(), label);
    resv.flows[0].record = route_of({rsvp::RouteItem::hop({resv.hop.address})});
    resv.confirm = {net.router_id('C')};
    resv.passed_on = {rsvp::notify_request(net.router_id('C'))};
    net.inject('C', 'B', {resv});
    net.inject('C', 'B', {resv});
    resv.flows[0].label->value = wavelength_numbered(-900);
    net.inject('C', 'B', {resv});
  }
  net.transit(net.lambda_path(), wavelength_numbered(-900));
  return net.datagrams;
}

TEST(Captures, TsharkFindsNothingWrongInTheAnswersToAGmplsPeer) {
  if (!is_installed("tshark")) {
    GTEST_SKIP() << "needs tshark";
  }
  std::vector<std::string> frames;
  for (const rsvp::Datagram& datagram : answers_to_a_gmpls_peer()) {
    frames.push_back(ip_packet_of(46, std::string(as_text(datagram.bytes))));
  }
  const TempDir files;
  const std::string shown = run_program({"tshark", "-V", "-r", files.write("peer.pcap", pcap_of(frames))}).out;
  for (const char* part : {"CONFIRM Message", "NOTIFY Message", "UPSTREAM LABEL", "IPv4 TLV", "ACCEPTABLE"}) {
    EXPECT_NE(shown.find(part), std::string::npos) << part;
  }
  for (const char* fault : {"Malformed", "incorrect", "Expert Info (Warning", "Expert Info (Error"}) {
    const std::size_t at = shown.find(fault);
    EXPECT_EQ(at, std::string::npos) << shown.substr(at - std::min<std::size_t>(at, 500), 800);
  }
}

}  // namespace
}  // namespace gmpls::test
