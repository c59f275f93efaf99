// What a switch with kernel forwarding reads from its links: LSP pings, and the datagrams of its side channel.
#include "lib/base/ip_packet.h"
#include "lib/oam/responder.h"
#include "lib/oam/side_channel.h"
#include "tests/fuzz/fuzz.h"

namespace gmpls::fuzz {
namespace {

constexpr Ipv4 sender{0xc0000201};

NodeConfig transit_node() {
  return {.name = "B",
          .router_id = {0xc0000202},
          .links = {{PortId{1}, "A", {0xc6336401}, {0xc6336400}}, {PortId{2}, "C", {0xc6336402}, {0xc6336403}}}};
}

Bytes request_packet(ByteView echo) { return oam::echo_packet(sender, {0x7f000001}, oam::echo_port, 1, true, echo); }

std::vector<std::string> ping_seeds() {
  std::vector<std::string> seeds;
  for (const bool deprecated : {false, true}) {
    const Ipv4 arrival = transit_node().links[0].local_address;
    const oam::Echo request{.fec = deprecated ? oam::Echo::Fec::address : oam::Echo::Fec::session,
                            .downstream = oam::Downstream{arrival, arrival, {first_label}, 1500, deprecated},
                            .pad = {2, 0, 0},
                            .extension = oam::Echo::Extension()};
    seeds.emplace_back(as_text(encode(request, RsvpConfig().enterprise)));
  }
  return seeds;
}

bool run_ping(std::string_view input) {
  const NodeConfig config = transit_node();
  const oam::LookUp swap = [&](Label) { return oam::LabelUse{false, config.links[1].remote_address, {Label{17}}}; };
  const auto reply = oam::answer_echo(config, config.links[0],
                                      {{first_label}, 1, request_packet(as_bytes(input.substr(0, 16'000)))}, swap, 1);
  if (!reply) {
    return false;
  }
  const auto echo = oam::decode_echo(parse_udp(parse_ip(*reply)->payload)->payload, config.rsvp.enterprise);
  require(echo && echo->is_reply && !echo->malformed, "a malformed reply was sent");
  return echo->code == oam::ReturnCode::switched;
}

std::vector<std::string> side_channel_seeds() {
  const NodeConfig config = transit_node();
  const NodeConfig other{.router_id = sender, .links = {config.links[0]}};
  oam::SideChannel neighbour(other);
  neighbour.expect_answers({});
  oam::SideChannel channel(config);
  const Bytes beacon = neighbour.outbox().datagrams.at(0).second;
  channel.receive(PortId{1}, beacon, {});
  channel.carry(build_udp(config.router_id, sender, {}), {});
  channel.set_dark({PortId{2}});
  channel.advance({});
  std::vector<std::string> seeds;
  for (const auto& [link, datagram] : channel.outbox().datagrams) {
    seeds.emplace_back(as_text(datagram));
  }
  return seeds;
}

bool run_side_channel(std::string_view input) {
  NodeConfig config = transit_node();
  config.router_id = {0xc0000209};
  oam::SideChannel channel(config);
  const bool taken = channel.receive(PortId{1}, as_bytes(input), {});
  for (const auto& [link, datagram] : channel.outbox().datagrams) {
    require(link != PortId{1}, "a flood went back the way that it came");
  }
  return taken;
}

}  // namespace

std::vector<Target> oam_targets() {
  return {{"lsp_ping", ping_seeds, run_ping}, {"side_channel", side_channel_seeds, run_side_channel}};
}

}  // namespace gmpls::fuzz
