// The RSVP decoder with a live node behind it, the reader of captures, and the switch's packets.
#include "daemon/ctl/decode/capture_file.h"
#include "daemon/ctl/decode/objects.h"
#include "lib/network/input_error.h"
#include "lib/rsvp/wire/codec.h"
#include "lib/rsvp/wire/integrity.h"
#include "lib/rsvp/wire/neighbour_messages.h"
#include "lib/sim/cluster.h"
#include "lib/sim/configs.h"
#include "plugins/preferences/preferences.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/paths.h"
#include "tests/support/pcap.h"

namespace gmpls::fuzz {
namespace {

using namespace std::chrono_literals;

constexpr NodeId middle{1};
constexpr std::uint32_t enterprise = RsvpConfig().enterprise;
/// Its place among the middle node's links.
constexpr unsigned signed_link = 3;
const IntegrityKey key{1, IntegrityKey::Algorithm::hmac_md5, "a secret for the fuzzer"};

// An input is a few messages for the middle node, with this between them. Each comes after a byte of these bits.
constexpr std::string_view separator = "NEXT";
constexpr std::size_t most_messages = 6;
/// Which of the node's links it comes by.
constexpr unsigned link_bits = 0x03;
constexpr unsigned between_router_ids = 0x04;
constexpr unsigned from_afar = 0x08;
constexpr unsigned with_signature = 0x10;
constexpr unsigned then_wait_long = 0x20;
/// The neighbour on that link is killed first, so that it cannot put things right.
constexpr unsigned neighbour_dies = 0x40;

/// Three nodes in a row, with a stacked LSP and a wavelength across them, and an LSP from the middle. A has a second
/// fibre, on the first one's control channel, and C a second link, which is signed.
struct Row : sim::Cluster {
  static std::vector<NodeConfig> configs() {
    Network network;
    for (const char* name : {"A", "B", "C"}) {
      network.add_node({name, 8});
    }
    for (int round = 0; round < 2; ++round) {
      network.add_link_pair({NodeId{0}, middle, mbps(1000)});
      network.add_link_pair({middle, NodeId{2}, mbps(1000)});
    }
    std::vector<NodeConfig> all = sim::configs_for(network, {.notify = true});
    for (NodeConfig& config : all) {
      config.grid.first = -2;
      for (LinkConfig& link : config.links) {
        link.wavelengths = 4;
        if (raw(link.id) / 2 == 2) {
          link.remote_id = opposite(link.id);
          link.control = config.links[0].id;
        } else if (raw(link.id) / 2 == signed_link) {
          link.keys = {key};
        }
      }
    }
    return all;
  }

  Row() : Cluster(configs(), 1) {
    static const PreferenceRegistry preferences = load_preferences();
    use_preferences(preferences);
    conditions.on_datagram = [this](NodeId from, const rsvp::Datagram& datagram) {
      // What is signed would only be a replay.
      if (from != middle && raw(datagram.link) / 2 != signed_link) {
        heard.push_back(static_cast<char>(raw(datagram.link) / 2) + std::string(as_text(datagram.bytes)));
      }
      return true;
    };
    run_for(5ms);
    const RouteHop to_middle{{config(middle).links[0].local_address}};
    const RouteHop to_last{{config(middle).links[1].remote_address}};
    start(NodeId{0}, "x", {{to_middle.interface, 2}, to_last},
          {.label_set = parse_label_set("16-99"), .suggested_vector = {{Label{20}, 1}}});
    start(NodeId{0}, "light", {{config(middle).local_end(config(middle).links[2])}, to_last},
          {.wavelength = {{.bidirectional = true}}});
    start(middle, "own", {to_last}, {});
    run_for(10ms);
  }

  void start(NodeId ingress, const std::string& name, const std::vector<RouteHop>& route, const LspOptions& options) {
    ask(ingress).set_lsp({.name = name,
                          .ingress = config(ingress).name,
                          .egresses = {"C"},
                          .endpoint = config(NodeId{2}).router_id,
                          .bandwidth = mbps(300),
                          .route = route,
                          .options = options},
                         now(), [](const control::Reply&) {});
  }

  /// What the middle node was sent, each after the byte that says by which link.
  std::vector<std::string> heard;
};

/// What another make of router might say of an LSP that comes from A, each with the link that it comes by.
std::vector<std::pair<char, rsvp::Message>> foreign_messages(const Row& row, const rsvp::LspKey& lsp) {
  using namespace rsvp;
  const auto& links = row.config(middle).links;
  const Recipient egress{row.config(NodeId{2}).router_id};
  const TrafficSpec traffic = TrafficSpec::of(mbps(1), 1500);
  const Flows flows{{traffic, lsp.sender, {{Label{40}, true}}}};
  const AdminStatus deletion{AdminStatus::reflect | AdminStatus::deleting};
  const ErrorSpec error{egress.address, 0, errors::bad_strict_node};
  Path path{.session = lsp.session, .time = {1s}, .request = {true}, .sender = lsp.sender, .tspec = traffic};
  path.upstream_label = {Label{41}, true};
  path.passed_on = {notify_request(lsp.sender.address)};
  path.route.emplace();
  for (const RouteItem& item :
       {RouteItem::hop({links[0].local_address}), RouteItem::hop({links[1].remote_address}),
        RouteItem{.type = RouteItem::Type::label, .label = Label{40}},
        RouteItem{.type = RouteItem::Type::label, .flags = RouteItem::upstream_label, .label = Label{42}}}) {
    path.route.edit().push_back(item);
  }
  const Style style = Style::shared_explicit;
  return {{0, {path}},
          {0, {ResvErr{.session = lsp.session, .error = error, .style = style, .flows = flows}}},
          {0, {ResvConf{lsp.session, {}, egress, style, flows}}},
          {0, {Notify{error, {{lsp, false, traffic}}}}},
          {1, {Resv{lsp.session, {}, {1s}, style, flows, {notify_request(egress.address)}, deletion, egress}}},
          {1, {PathErr{lsp.session, error, lsp.sender}}},
          {1, {ResvTear{.session = lsp.session, .style = style, .flows = flows}}},
          {1, {Notify{error, {{lsp, true, traffic, AdminStatus{AdminStatus::testing}}}}}}};
}

std::vector<std::string> rsvp_seeds() {
  Row row;
  const std::vector<rsvp::LspKey> lsps = row.agent(middle)->engine().keys();
  row.kill_daemon(middle);
  row.start_daemon(middle);
  row.run_for(50s);
  row.ask(NodeId{0}).delete_lsp("x", false, row.now(), [](const control::Reply&) {});
  row.run_for(10ms);
  // The many Hellos would crowd the other messages out.
  std::erase_if(row.heard, [hellos = 0](const std::string& seed) mutable {
    return seed[2] == static_cast<char>(rsvp::MessageType::hello) && ++hellos > 6;
  });
  for (const rsvp::MessageType type : {rsvp::MessageType::integrity_challenge, rsvp::MessageType::integrity_response}) {
    row.heard.push_back(static_cast<char>(signed_link | with_signature) +
                        std::string(as_text(rsvp::encode_challenge(type, {key.id, 1}, 0))));
  }
  for (const rsvp::LspKey& lsp : lsps) {
    std::string previous;
    for (const auto& [link, message] : foreign_messages(row, lsp)) {
      const std::string seed = link + std::string(as_text(*rsvp::encode(message, enterprise)));
      row.heard.push_back(previous + seed);
      previous = seed + std::string(separator);
    }
  }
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

std::optional<Bytes> written_again(ByteView bytes) {
  const auto message = rsvp::decode(bytes, enterprise);
  return message ? rsvp::encode(*message, enterprise) : std::nullopt;
}

void check_codec(ByteView bytes) {
  if (const auto frame = rsvp::parse_frame(bytes)) {
    for (const rsvp::ObjectView& object : frame->objects) {
      require(ctl::object_json(object, enterprise).contains("name"), "an object cannot be shown");
    }
  }
  // The first reading may tidy a Label Set into one of wavelengths, which the second tidies further.
  if (const auto first = written_again(bytes)) {
    const auto second = written_again(*first);
    require(second && written_again(*second) == second, "what was decoded does not come back the same");
  }
}

/// Returns whether the node took it.
bool deliver(Row& row, unsigned bits, Bytes bytes, std::uint64_t sequence) {
  const NodeConfig& config = row.config(middle);
  const LinkConfig& link = config.links[bits & link_bits];
  rsvp::IpEnds ends{link.remote_address, link.local_address};
  if ((bits & (between_router_ids | from_afar)) != 0) {
    ends = {(bits & from_afar) != 0 ? Ipv4{0xc0000201} : *link.remote_router_id, config.router_id};
  }
  if ((bits & with_signature) != 0 && bytes.size() >= rsvp::header_size) {
    bytes = rsvp::sign(bytes, key, sequence);
  }
  if ((bits & neighbour_dies) != 0) {
    row.kill_daemon(NodeId{link.neighbour == "A" ? 0U : 2U});
  }
  rsvp::Engine& engine = row.ask(middle).engine();
  const auto refused_before = engine.counters().refused;
  engine.receive(link.id, bytes, row.now(), ends);
  const bool taken = engine.counters().refused == refused_before;
  row.run_for((bits & then_wait_long) != 0 ? Duration(6s) : 3ms);
  return taken;
}

bool run_rsvp(std::string_view input) {
  Row row;
  row.conditions.on_datagram = [](NodeId /*from*/, const rsvp::Datagram& datagram) {
    require(rsvp::is_bundle(datagram.bytes) || rsvp::parse_frame(datagram.bytes), "a malformed message was sent");
    return true;
  };
  bool taken = true;
  for (std::size_t count = 0; count < most_messages && !input.empty(); ++count) {
    const std::string_view part = input.substr(0, input.find(separator, 1));
    input.remove_prefix(std::min(input.size(), part.size() + separator.size()));
    const Bytes bytes = repaired(part.substr(1));
    check_codec(bytes);
    taken = deliver(row, static_cast<std::uint8_t>(part[0]), bytes, (1ULL << 60U) + count) && taken;
  }
  row.run_for(400ms);
  const Resources& held = row.agent(middle)->resources();
  require(held.forwarding.table().size() <= 8, "the limit of labels was passed");
  for (const LinkConfig& link : held.config.links) {
    require(held.bandwidth.reserved(link.id) <= mbps(1000), "a link is overbooked");
  }
  return taken;
}

std::vector<std::string> capture_seeds() {
  using test::bytes_of_words;
  const std::string packet = test::ip_packet_of(46, Row().heard.back().substr(1));
  const std::string labelled = bytes_of_words({0x000111ff}) + packet;
  return {test::pcap_of({packet, test::ip_packet_of(47, bytes_of_words({0x8847}) + labelled)}),
          test::pcap_of({"\x02\x81" + labelled}, 9), test::pcap_of({std::string(12, '\2') + "\x88\x47" + labelled}, 1)};
}

bool run_capture(std::string_view input) {
  static const test::TempDir files;
  try {
    const ctl::CaptureFile capture = ctl::read_capture(files.write("input.pcap", input));
    for (const ctl::CapturedRsvp& packet : capture.packets) {
      check_codec(packet.bytes);
    }
    return !capture.packets.empty();
  } catch (const InputError&) {
    return false;
  }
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
  return {{"rsvp", rsvp_seeds, run_rsvp},
          {"capture", capture_seeds, run_capture},
          {"mpls_packet", packet_seeds, run_packet}};
}

}  // namespace gmpls::fuzz
