#pragma once

#include <map>

#include "daemon/common/datagram_socket.h"
#include "lib/node/config.h"

namespace gmpls {

/// A UDP port on each of a node's links, which takes datagrams only from the link's far end.
class UdpLinks {
 public:
  /// `link` is null for a datagram from a stranger.
  using Receiver = std::function<void(const LinkConfig* link, const DatagramSocket::Received&)>;

  /// `config` must outlive it.
  UdpLinks(Loop& loop, const NodeConfig& config, std::uint16_t port, Receiver receiver)
      : loop_(loop), config_(config), port_(port), receiver_(std::move(receiver)) {
    open(config);
  }

  /// Opens the sockets that `next` needs and that are not open yet. Throws if it cannot.
  void open(const NodeConfig& next);
  /// Closes those that the config no longer needs.
  void close_unused();
  /// `ttl` is as in DatagramSocket::Header.
  void queue(PortId link, Bytes bytes, std::uint8_t ttl = 0);
  /// As DatagramSocket::flush.
  int flush();

 private:
  Loop& loop_;
  const NodeConfig& config_;
  std::uint16_t port_;
  Receiver receiver_;
  std::map<Ipv4, DatagramSocket> sockets_;
};

}  // namespace gmpls
