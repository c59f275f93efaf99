// What switches that forward in the kernel say to each other, in UDP from one neighbour to the next.
//
// They flood alarms, as simulated switches do. They also bring answers home, since a network of ours need have no IP
// routes: a switch that expects the reply to an LSP ping, or to a Path that took a bypass, floods a beacon. Every
// other notes the link on which that came first, and sends parcels for the beacon's addresses back that way.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "lib/aols/alarms.h"
#include "lib/node/config.h"

namespace gmpls::oam {

class SideChannel {
 public:
  /// Cleared by whoever drives it.
  struct Outbox {
    std::vector<std::pair<PortId, Bytes>> datagrams;
    /// IP packets for this node.
    std::vector<Bytes> arrived;
  };

  /// `config` must outlive it.
  explicit SideChannel(const NodeConfig& config) : config_(config), alarms_(config.router_id) {}

  aols::Alarms& alarms() { return alarms_; }
  void set_dark(std::set<PortId> links);
  /// False if no switch of this kind would send it.
  bool receive(PortId link, ByteView datagram, TimePoint now);
  void expect_answers(TimePoint now);
  /// Sends an IP packet towards its destination. False if no way is known; it then waits a moment for a beacon.
  bool carry(Bytes packet, TimePoint now, std::uint8_t hops_left = 255);

  void advance(TimePoint now);
  TimePoint next_deadline() const { return alarms_.next_deadline(); }
  Outbox& outbox() { return outbox_; }

 private:
  struct Way {
    PortId link{};
    std::uint64_t sequence = 0;
    TimePoint heard;
  };

  struct Parcel {
    Bytes packet;
    std::uint8_t hops_left = 0;
    TimePoint since;
  };

  bool receive_beacon(PortId link, ByteView payload, TimePoint now);
  bool is_open(PortId link) const;
  void send(PortId link, ByteView payload, std::uint8_t hops_left = 1);
  void flood(ByteView payload, std::optional<PortId> came_by);

  const NodeConfig& config_;
  aols::Alarms alarms_;
  std::set<PortId> dark_;
  std::map<Ipv4, Way> ways_;
  std::deque<Parcel> waiting_;
  TimePoint next_beacon_;
  Outbox outbox_;
};

}  // namespace gmpls::oam
