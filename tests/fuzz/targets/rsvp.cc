// The RSVP decoder with a live node behind it, and the switch's packets.
#include "lib/rsvp/wire/codec.h"
#include "lib/rsvp/wire/neighbour_messages.h"
#include "lib/sim/cluster.h"
#include "lib/sim/configs.h"
#include "tests/fuzz/fuzz.h"

namespace gmpls::fuzz {
namespace {

using namespace std::chrono_literals;

constexpr NodeId middle{1};

/// Three nodes in a row, with a stacked LSP across them.
struct Row : sim::Cluster {
  static std::vector<NodeConfig> configs() {
    Network network;
    for (const char* name : {"A", "B", "C"}) {
      network.add_node({name, 8});
    }
    network.add_link_pair({NodeId{0}, middle, mbps(1000)});
    network.add_link_pair({middle, NodeId{2}, mbps(1000)});
    return sim::configs_for(network);
  }

  Row() : Cluster(configs(), 1) {
    conditions.on_datagram = [this](NodeId from, const rsvp::Datagram& datagram) {
      if (from != middle) {
        heard.push_back(static_cast<char>(raw(from) / 2) + std::string(as_text(datagram.bytes)));
      }
      return true;
    };
    run_for(5ms);
    ask(NodeId{0}).set_lsp(
        {.name = "x",
         .ingress = "A",
         .egresses = {"C"},
         .endpoint = config(NodeId{2}).router_id,
         .bandwidth = mbps(600),
         .route = {{{config(middle).links[0].local_address}, 2}, {{config(middle).links[1].remote_address}, 1}},
         .options = {.label_set = parse_label_set("16-99"), .suggested_vector = {{Label{20}, 1}}}},
        now(), [](const control::Reply&) {});
    run_for(10ms);
  }

  /// What the middle node was sent, each after a byte that says from which side.
  std::vector<std::string> heard;
};

std::vector<std::string> rsvp_seeds() {
  Row row;
  row.kill_daemon(middle);
  row.start_daemon(middle);
  row.run_for(50s);
  row.ask(NodeId{0}).delete_lsp("x", false, row.now(), [](const control::Reply&) {});
  row.run_for(10ms);
  const rsvp::Session session{row.config(NodeId{2}).router_id, 0, 1, row.config(NodeId{0}).router_id.value};
  const rsvp::Flows flows{{rsvp::TrafficSpec::of(mbps(1), 1500), {row.config(NodeId{0}).router_id, 1}}};
  for (const rsvp::Message& message : {rsvp::Message{rsvp::PathErr{session, {}, flows[0].sender}},
                                       rsvp::Message{rsvp::ResvErr{.session = session, .flows = flows}},
                                       rsvp::Message{rsvp::ResvTear{.session = session, .flows = flows}}}) {
    row.heard.push_back('\1' + std::string(as_text(*rsvp::encode(message, RsvpConfig().enterprise))));
  }
  // The many Hellos would crowd the other messages out.
  std::erase_if(row.heard, [hellos = 0](const std::string& seed) mutable {
    return seed[2] == static_cast<char>(rsvp::MessageType::hello) && ++hellos > 2;
  });
  return row.heard;
}

/// Clears the checksum and sets the length, or few mutations would get past the header.
Bytes repaired(std::string_view text) {
  Bytes bytes(text.begin(), text.end());
  if (bytes.size() >= rsvp::header_size && bytes[5] == 0) {
    bytes[2] = bytes[3] = 0;
    bytes[6] = static_cast<std::uint8_t>(bytes.size() >> 8U);
    bytes[7] = static_cast<std::uint8_t>(bytes.size());
  }
  return bytes;
}

bool run_rsvp(std::string_view input) {
  if (input.empty()) {
    return false;
  }
  const std::uint32_t enterprise = RsvpConfig().enterprise;
  const Bytes bytes = repaired(input.substr(1));
  const auto message = rsvp::decode(bytes, enterprise);
  if (const auto again = message ? rsvp::encode(*message, enterprise) : std::nullopt) {
    const auto second = rsvp::decode(*again, enterprise);
    require(second && rsvp::encode(*second, enterprise) == again, "what was decoded does not come back the same");
  }
  Row row;
  for (const Duration wait : {3ms, 400ms}) {
    row.ask(middle).engine().receive(row.config(middle).links[input[0] & 1].id, bytes, row.now());
    row.run_for(wait);
  }
  const Resources& held = row.agent(middle)->resources();
  require(held.forwarding.table().size() <= 8 && held.bandwidth.reserved(LinkId{2}) <= mbps(1000),
          "a limit was passed");
  return row.agent(middle)->engine().counters().refused.empty();
}

bool run_packet(std::string_view input) {
  const NodeConfig config = Row::configs()[1];
  aols::Switch optical(config);
  optical.bank().apply({1, false, {AddEntry{{LinkId{1}, first_label}, {true, {{LinkId{2}, {Label{17}}}}}}}});
  optical.receive(LinkId{1}, as_bytes(input));
  for (const auto& [link, packet] : optical.outbox().packets) {
    const auto sent = aols::decode_packet(packet);
    require(sent && sent->stack.size() <= 2, "a packet left with too deep a stack");
  }
  return optical.drops().empty();
}

std::vector<std::string> packet_seeds() {
  const aols::Probe probe{1, true, {{"A"}, {"B", LinkId{1}, {first_label}}}, aols::Fate::delivered, 1};
  return {std::string(as_text(aols::encode({{first_label}, 9, aols::channel_payload(aols::Channel::probe, &probe)}))),
          std::string(as_text(
              aols::encode({{aols::link_channel_label}, 1, aols::channel_payload(aols::Channel::reply, &probe)})))};
}

}  // namespace

std::vector<Target> rsvp_targets() {
  return {{"rsvp", rsvp_seeds, run_rsvp}, {"mpls_packet", packet_seeds, run_packet}};
}

}  // namespace gmpls::fuzz
