// LSP ping (RFC 8029) between a pinger and responders, over label tables that behave as the kernel's.
#include <gmock/gmock.h>

#include "lib/base/ip_packet.h"
#include "lib/oam/pinger.h"
#include "lib/oam/responder.h"

namespace gmpls::oam {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr std::uint32_t enterprise = RsvpConfig().enterprise;

Ipv4 router_id(std::uint32_t node) { return {0xc0000201 + node}; }
/// Of the link that arrives at a node.
Ipv4 arrival(std::uint32_t node) { return {0xc6336401 + 2 * node}; }

/// The row A to E. A tunnel runs from B to D.
struct LspPing : testing::Test {
  LspPing() {
    for (std::uint32_t node = 0; node < 5; ++node) {
      const auto name = [](std::uint32_t index) { return std::string(1, static_cast<char>('A' + index)); };
      nodes.push_back({.name = name(node), .router_id = router_id(node)});
      nodes.back().links = {{PortId{1}, name(node - 1), arrival(node), {arrival(node).value - 1}},
                            {PortId{2}, name(node + 1), {arrival(node + 1).value - 1}, arrival(node + 1)}};
    }
  }

  std::optional<Bytes> answer(std::uint32_t node, const Labelled& packet) const {
    const LookUp look_up = [&](Label label) {
      return tables.contains(label) ? std::optional(tables.at(label)) : std::nullopt;
    };
    return answer_echo(nodes[node], nodes[node].links[0], packet, look_up, 1);
  }

  void send(Pinger& pinger, Labelled packet) const {
    // The label beneath the top one keeps the TTL that it was pushed with.
    std::vector<std::uint8_t> ttls(packet.stack.size(), packet.ttl);
    for (std::uint32_t node = 1; node < nodes.size() && !packet.stack.empty(); ++node) {
      packet.ttl = ttls.back();
      if (const auto reply = node != silent ? answer(node, *decode_labelled(encode(packet))) : std::nullopt) {
        pinger.receive(parse_ip(*reply)->source, parse_udp(parse_ip(*reply)->payload)->payload);
      }
      const auto use = tables.find(packet.stack.front());
      if (use == tables.end() || packet.ttl <= 1) {
        return;
      }
      const LabelStack& push = use->second.push;
      packet.stack.erase(packet.stack.begin());
      packet.stack.insert(packet.stack.begin(), push.begin(), push.end());
      ttls.pop_back();
      ttls.insert(ttls.end(), push.size(), static_cast<std::uint8_t>(packet.ttl - 1));
    }
  }

  /// Each hop's name and stack.
  std::vector<std::string> trace(Ipv4 endpoint = router_id(4)) {
    Pinger pinger(nodes[0], 7);
    const IngressEntry entry{.name = "x", .egresses = {"E"}, .target = PingTarget{endpoint, 1, 1, 0, router_id(0)}};
    std::vector<std::string> hops;
    pinger.start("x", entry, {PortId{2}, {Label{16}}}, true, [&](const aols::Trace& done) {
      fault = done.fault.value_or("");
      for (const aols::ProbeHop& hop : done.branches.at(0).hops) {
        hops.push_back(hop.node + " " + to_string(hop.stack) + (hop.silent ? " silent" : ""));
      }
    });
    for (TimePoint now; hops.empty(); now = std::max(now, pinger.next_deadline())) {
      for (const Pinger::Request& request : pinger.advance(now, 1)) {
        send(pinger, request.packet);
      }
    }
    return hops;
  }

  std::optional<Echo> reply_of_egress(const Bytes& request, Ipv4 source = router_id(0)) const {
    const auto reply = answer(4, {.payload = echo_packet(source, {0x7f000001}, echo_port, 1, true, request)});
    return reply ? decode_echo(parse_udp(parse_ip(*reply)->payload)->payload, enterprise) : std::nullopt;
  }

  std::vector<NodeConfig> nodes;
  std::map<Label, LabelUse> tables{{Label{16}, {.next_hop = arrival(2), .push = {Label{17}, Label{18}}}},
                                   {Label{17}, {.next_hop = arrival(3)}},
                                   {Label{18}, {.next_hop = arrival(4), .push = {Label{19}}}},
                                   {Label{19}, {.deliver = true}}};
  std::uint32_t silent = 0;
  std::string fault;
};

TEST_F(LspPing, ATraceFindsEveryHopAndItsStack) {
  EXPECT_THAT(trace(), ElementsAre("A -", "B 16", "C 17/18", "D 18", "E 19"));
  EXPECT_EQ(fault, "");
}

TEST_F(LspPing, AHopThatDoesNotAnswerIsKnownFromTheOneBefore) {
  silent = 3;
  EXPECT_THAT(trace(), ElementsAre("A -", "B 16", "C 17/18", "D 18 silent", "E 19"));
  EXPECT_EQ(fault, "");
}

TEST_F(LspPing, AMissingEntryIsNamed) {
  tables.erase(Label{18});
  EXPECT_THAT(trace(), ElementsAre("A -", "B 16", "C 17/18", "D 18"));
  EXPECT_EQ(fault, "the probe was dropped at D: unknown label");
}

TEST_F(LspPing, AnEgressThatIsNotTheEndpointSaysSo) {
  trace(router_id(9));
  EXPECT_THAT(fault, HasSubstr("E refused the LSP ping: it has no mapping"));
}

TEST_F(LspPing, ABadRequestGetsItsReturnCode) {
  const Bytes good = encode(Echo{.fec = Echo::Fec::address, .target = {router_id(4)}}, enterprise);
  EXPECT_EQ(reply_of_egress(good)->code, ReturnCode::egress);
  for (auto end = good.begin(); end < good.end() - 3; ++end) {
    const auto reply = reply_of_egress({good.begin(), end});
    EXPECT_TRUE(end - good.begin() < 32 ? !reply : reply->code == ReturnCode::malformed) << end - good.begin();
  }
  const Bytes unknown_tlv{0, 99, 0, 4, 1, 2, 3, 4};
  Bytes strange = good;
  strange.insert(strange.end(), unknown_tlv.begin(), unknown_tlv.end());
  EXPECT_EQ(reply_of_egress(strange)->code, ReturnCode::not_understood);
  EXPECT_EQ(reply_of_egress(strange)->errored, unknown_tlv);
  EXPECT_FALSE(reply_of_egress(good, {0x7f000001}));
  EXPECT_FALSE(reply_of_egress(good, {0xe0000005}));
}

}  // namespace
}  // namespace gmpls::oam
