#include "daemon/kernel/messenger.h"

#include <random>
#include <utility>

#include "lib/base/ip_packet.h"

namespace gmpls::kernel {
namespace {

/// RFC 8029 section 5 asks for a limit, since a request may name any address for its reply.
constexpr std::uint32_t most_answers_a_second = 20'000;

std::uint64_t ntp_time_at(TimePoint time) { return oam::ntp_time(wall_time(time)); }

}  // namespace

Messenger::Messenger(Loop& loop, const NodeFile& file, const Ports& ports, const Tables& tables, Task wake)
    : config_(file.node),
      ports_(ports),
      tables_(tables),
      wake_(std::move(wake)),
      pinger_(config_, std::random_device()()),
      side_channel_(config_),
      labelled_pings_(loop, true, std::bind_front(&Messenger::answer_ping, this)),
      bare_pings_(loop, false, std::bind_front(&Messenger::answer_ping, this)),
      links_(loop, config_, file.data_port,
             [this](const LinkConfig* link, const DatagramSocket::Received& received) {
               if (link != nullptr && side_channel_.receive(link->id, received.bytes, clock_now())) {
                 wake_();
               }
             }),
      replies_(loop, DatagramSocket::udp(config_.router_id, oam::echo_port),
               [this](const DatagramSocket::Received& received) {
                 pinger_.receive(received.source, received.bytes);
                 wake_();
               }),
      routed_(loop, DatagramSocket::raw(IPPROTO_RAW), [](const auto&) {}) {}

void Messenger::transmit(PortId link, const oam::Labelled& packet) {
  if (ports_.is_lit(link)) {
    sender_.send(ports_.at(link), config_.link(link).remote_address, packet);
  }
}

void Messenger::send_through(const Output& out, Bytes packet) {
  side_channel_.expect_answers(clock_now());
  transmit(out.link, {.stack = out.push, .payload = std::move(packet)});
}

void Messenger::send_answer(Bytes packet) {
  const auto ip = parse_ip(packet);
  if (ip && !side_channel_.carry(packet, clock_now())) {
    routed_.queue(ip->destination, 0, std::move(packet), {});
  }
  wake_();
}

std::optional<oam::LabelUse> Messenger::use_of(Label label) const {
  const auto found = tables_.labels().find(label);
  if (found == tables_.labels().end()) {
    return std::nullopt;
  }
  const Hop& hop = found->second.hop;
  const auto is_its_dark_port = [&](const auto& port) {
    return hop.device != 0 && port.second.device == hop.device && !port.second.lit;
  };
  return oam::LabelUse{hop.device == loopback, hop.gateway, hop.push,
                       std::ranges::none_of(ports_.all(), is_its_dark_port)};
}

void Messenger::answer_ping(unsigned device, const oam::Labelled& packet) {
  const auto link =
      std::ranges::find(config_.links, device, [&](const LinkConfig& it) { return ports_.at(it.id).device; });
  const TimePoint now = clock_now();
  if (now >= second_ends_) {
    second_ends_ = now + std::chrono::seconds(1);
    answers_ = 0;
  }
  if (link == config_.links.end() || answers_ == most_answers_a_second) {
    return;
  }
  if (auto reply =
          oam::answer_echo(config_, *link, packet, std::bind_front(&Messenger::use_of, this), ntp_time_at(now))) {
    ++answers_;
    send_answer(std::move(*reply));
  }
}

std::vector<Tunnelled> Messenger::advance(TimePoint now) {
  std::vector<Tunnelled> signalling;
  for (Bytes& packet : std::exchange(side_channel_.outbox().arrived, {})) {
    const IpPacket ip = *parse_ip(packet);
    if (ip.protocol == rsvp_protocol) {
      signalling.push_back({.packet = std::move(packet)});
    } else if (const auto udp = ip.protocol == udp_protocol ? parse_udp(ip.payload) : std::nullopt) {
      pinger_.receive(ip.source, udp->payload);
    }
  }
  const std::vector<oam::Pinger::Request> requests = pinger_.advance(now, ntp_time_at(now));
  if (!requests.empty()) {
    side_channel_.expect_answers(now);
  }
  side_channel_.advance(now);
  for (auto& [link, bytes] : std::exchange(side_channel_.outbox().datagrams, {})) {
    if (ports_.is_lit(link)) {
      links_.queue(link, std::move(bytes));
    }
  }
  links_.flush();
  routed_.flush();
  for (const auto& [link, packet] : requests) {
    transmit(link, packet);
  }
  return signalling;
}

}  // namespace gmpls::kernel
