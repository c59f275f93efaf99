#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <netinet/in.h>

#include "daemon/common/descriptor.h"
#include "daemon/common/loop.h"
#include "lib/base/bytes.h"

namespace gmpls {

sockaddr_in socket_address(Ipv4 address, std::uint16_t port);

/// A UDP or raw IPv4 socket that sends and receives in batches. What the kernel has no room for is dropped.
class DatagramSocket {
 public:
  struct Received {
    Ipv4 source;
    std::uint16_t source_port = 0;
    /// The kernel's index of the device.
    unsigned device = 0;
    /// From a raw socket, with the IP header.
    ByteView bytes;
  };

  /// Overrides fields of the IP header for one datagram.
  struct Header {
    /// For a socket that is not bound.
    Ipv4 source;
    bool router_alert = false;
    /// Zero for the usual 255.
    std::uint8_t ttl = 0;
  };

  using Receiver = std::function<void(const Received&)>;

  /// Each throws if it cannot be opened. The host need not have the address yet, and may lose and regain it.
  static Descriptor udp(Ipv4 address, std::uint16_t port);
  static Descriptor raw(int protocol);

  DatagramSocket(Loop& loop, Descriptor socket, Receiver receiver);

  void queue(Ipv4 destination, std::uint16_t port, Bytes bytes, Header header);
  /// Returns the errno of the last datagram that could not be sent, or zero.
  int flush();

 private:
  struct Queued {
    sockaddr_in destination{};
    Bytes bytes;
    Header header;
  };

  void receive();

  Descriptor socket_;
  Receiver receiver_;
  std::vector<Queued> queued_;
  ReadWatch watch_;
};

}  // namespace gmpls
