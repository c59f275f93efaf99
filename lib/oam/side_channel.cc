#include "lib/oam/side_channel.h"

#include <utility>

#include "lib/aols/packet.h"
#include "lib/base/ip_packet.h"

namespace gmpls::oam {
namespace {

using aols::Channel;

/// Less than a ping waits before it is sent again, so each try looks for a way afresh.
constexpr std::chrono::milliseconds beacon_gap{400};
/// After this a lower sequence number is no late copy: the machine has restarted.
constexpr std::chrono::seconds beacon_echoes{3};
constexpr std::chrono::seconds parcel_wait{1};
/// So that forged beacons and pings cannot fill the memory.
constexpr std::size_t most_ways = 65'536;
constexpr std::size_t most_waiting = 256;

}  // namespace

void SideChannel::set_dark(std::set<PortId> links) {
  dark_ = std::move(links);
  std::vector<Interface> ends;
  for (const LinkConfig& link : config_.links) {
    if (dark_.contains(link.id)) {
      ends.insert(ends.end(), {config_.local_end(link), config_.remote_end(link)});
    }
  }
  alarms_.set_own(std::move(ends));
  next_beacon_ = {};
}

bool SideChannel::receive(PortId link, ByteView datagram, TimePoint now) {
  const auto packet = aols::decode_packet(datagram);
  const bool is_ours = packet && packet->stack == LabelStack{aols::link_channel_label};
  const auto channel = is_ours ? aols::channel_of(packet->payload) : std::nullopt;
  if (channel == Channel::alarm) {
    const auto receipt = alarms_.receive(packet->payload);
    if (receipt == aols::Alarms::Receipt::news) {
      flood(packet->payload, link);
    }
    return receipt != aols::Alarms::Receipt::malformed;
  }
  if (channel == Channel::parcel && packet->ttl > 0) {
    const ByteView inside = packet->payload.subspan(aols::channel_header_size);
    carry({inside.begin(), inside.end()}, now, static_cast<std::uint8_t>(packet->ttl - 1));
    return true;
  }
  return channel == Channel::beacon && receive_beacon(link, packet->payload, now);
}

bool SideChannel::receive_beacon(PortId link, ByteView payload, TimePoint now) {
  Reader in(payload.subspan(aols::channel_header_size));
  const std::uint64_t sequence = in.u64();
  std::vector<Ipv4> addresses{in.ipv4()};
  while (in.remaining() > 0) {
    addresses.push_back(in.ipv4());
  }
  if (in.failed()) {
    return false;
  }
  const auto known = ways_.find(addresses.front());
  if (addresses.front() == config_.router_id ||
      (known != ways_.end() && known->second.sequence >= sequence && now < known->second.heard + beacon_echoes)) {
    return true;
  }
  if (ways_.size() > most_ways) {
    ways_.clear();
  }
  for (const Ipv4 address : addresses) {
    ways_[address] = {link, sequence, now};
  }
  flood(payload, link);
  for (Parcel& parcel : std::exchange(waiting_, {})) {
    if (now < parcel.since + parcel_wait) {
      carry(std::move(parcel.packet), parcel.since, parcel.hops_left);
    }
  }
  return true;
}

void SideChannel::expect_answers(TimePoint now) {
  if (now < next_beacon_) {
    return;
  }
  next_beacon_ = now + beacon_gap;
  Writer out;
  out.bytes(aols::channel_payload(Channel::beacon));
  out.u64(now.time_since_epoch().count());
  out.ipv4(config_.router_id);
  for (const LinkConfig& link : config_.links) {
    out.ipv4(link.local_address);
  }
  flood(out.view(), std::nullopt);
}

bool SideChannel::carry(Bytes packet, TimePoint now, std::uint8_t hops_left) {
  const auto ip = parse_ip(packet);
  if (!ip) {
    return false;
  }
  if (config_.has_address(ip->destination)) {
    outbox_.arrived.push_back(std::move(packet));
    return true;
  }
  if (const auto way = ways_.find(ip->destination); way != ways_.end() && is_open(way->second.link)) {
    Writer out;
    out.bytes(aols::channel_payload(Channel::parcel));
    out.bytes(packet);
    send(way->second.link, out.view(), hops_left);
    return true;
  }
  if (waiting_.size() == most_waiting) {
    waiting_.pop_front();
  }
  waiting_.push_back({std::move(packet), hops_left, now});
  return false;
}

bool SideChannel::is_open(PortId link) const {
  const LinkConfig* known = config_.find_link(link);
  return known != nullptr && known->abilities.keepalives && !dark_.contains(link);
}

void SideChannel::send(PortId link, ByteView payload, std::uint8_t hops_left) {
  outbox_.datagrams.emplace_back(link, aols::encode({{aols::link_channel_label}, hops_left, payload}));
}

void SideChannel::flood(ByteView payload, std::optional<PortId> came_by) {
  for (const LinkConfig& link : config_.links) {
    if (link.id != came_by && is_open(link.id)) {
      send(link.id, payload);
    }
  }
}

void SideChannel::advance(TimePoint now) {
  if (const auto alarm = alarms_.advance(now)) {
    flood(*alarm, std::nullopt);
  }
}

}  // namespace gmpls::oam
