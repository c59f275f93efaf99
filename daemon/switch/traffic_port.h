// Where real IP packets enter and leave the label-switched network: a TUN device.
#pragma once

#include <memory>

#include "daemon/common/descriptor.h"
#include "daemon/common/loop.h"
#include "daemon/config/config.h"
#include "lib/base/bytes.h"

namespace gmpls {

class TrafficPort {
 public:
  /// False if no such LSP starts here.
  using Send = std::function<bool(const std::string& lsp, ByteView packet)>;

  TrafficPort(Loop& loop, Send send) : loop_(loop), send_(std::move(send)) {}

  /// Makes, changes or removes the device and its routes. If it throws, the bindings are as they were.
  void configure(const std::optional<TrafficConfig>& next);
  /// Hands a packet to the host, if there is a device.
  void deliver(ByteView packet);

 private:
  void read_packets();
  void classify(ByteView packet);

  Loop& loop_;
  Send send_;
  /// With the longest prefixes first.
  TrafficConfig config_;
  Descriptor device_;
  std::unique_ptr<ReadWatch> watch_;
  Bytes buffer_;
  log::Throttle log_;
};

}  // namespace gmpls
