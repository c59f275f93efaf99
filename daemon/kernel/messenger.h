// All the packets that a switch with kernel forwarding sends and takes itself: LSP pings and their answers, alarms, and
// RSVP that goes through a bypass. The protocols are in lib/oam, and this gives them sockets.
#pragma once

#include "daemon/common/udp_links.h"
#include "daemon/config/config.h"
#include "daemon/kernel/frames.h"
#include "daemon/kernel/tables.h"
#include "lib/oam/pinger.h"
#include "lib/oam/responder.h"
#include "lib/oam/side_channel.h"

namespace gmpls::kernel {

class Messenger {
 public:
  /// All that it is given must outlive it. `wake` has `advance` called soon.
  Messenger(Loop& loop, const NodeFile& file, const Ports& ports, const Tables& tables, Task wake);

  oam::Pinger& pinger() { return pinger_; }
  oam::SideChannel& side_channel() { return side_channel_; }
  UdpLinks& links() { return links_; }

  /// Sends an IP packet on an LSP, and floods a beacon so that an answer can find its way back.
  void send_through(const Output& out, Bytes packet);
  /// Sends an IP packet back to a node that expects it: by the side channel if that knows the way, and else by IP.
  void send_answer(Bytes packet);

  /// Sends what is due. Returns the RSVP that has come for the daemon.
  std::vector<Tunnelled> advance(TimePoint now);
  TimePoint next_deadline() const { return std::min(pinger_.next_deadline(), side_channel_.next_deadline()); }

 private:
  void transmit(PortId link, const oam::Labelled& packet);
  void answer_ping(unsigned device, const oam::Labelled& packet);
  std::optional<oam::LabelUse> use_of(Label label) const;

  const NodeConfig& config_;
  const Ports& ports_;
  const Tables& tables_;
  Task wake_;
  oam::Pinger pinger_;
  oam::SideChannel side_channel_;
  FrameSender sender_;
  PingTap labelled_pings_;
  PingTap bare_pings_;
  UdpLinks links_;
  DatagramSocket replies_;
  DatagramSocket routed_;
  /// For the limit on answers in each second.
  TimePoint second_ends_;
  std::uint32_t answers_ = 0;
};

}  // namespace gmpls::kernel
