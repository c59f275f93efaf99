// Labelled packets that the switch itself sends and hears, beside the kernel's forwarding.
#pragma once

#include "daemon/common/descriptor.h"
#include "daemon/kernel/ports.h"
#include "lib/oam/echo.h"

namespace gmpls::kernel {

/// Gets a copy of each arriving packet that may be an LSP ping. A filter in the kernel passes over all other traffic.
class PingTap {
 public:
  using Receiver = std::function<void(unsigned device, const oam::Labelled& packet)>;

  /// A ping has no label after the penultimate hop has popped, so a switch needs a tap of each kind.
  PingTap(Loop& loop, bool labelled, Receiver receiver);

 private:
  void receive();

  bool labelled_;
  Receiver receiver_;
  Descriptor socket_;
  ReadWatch watch_;
};

class FrameSender {
 public:
  FrameSender();

  /// If the kernel does not know the neighbour's hardware address, the packet is lost and the kernel starts ARP.
  void send(const Ports::Port& port, Ipv4 neighbour, const oam::Labelled& packet);

 private:
  Descriptor socket_;
  host::Netlink netlink_;
};

}  // namespace gmpls::kernel
