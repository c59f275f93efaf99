#pragma once

#include "daemon/common/loop.h"
#include "daemon/rpc/transport.h"

namespace gmpls::rpc {

/// A long-lived stream to another daemon, which is opened again whenever it ends.
class Session {
 public:
  struct Handlers {
    /// The first message has come, so there is someone at the other end.
    std::function<void()> connected;
    std::function<void(std::string_view)> message;
    /// Called when a connection ends, or when attempts to connect start to fail for a new reason.
    std::function<void(const Status&)> lost;
    std::function<void()> drained;
  };

  Session(Loop& loop, Transport& transport, std::string address, Security security, std::string method,
          Handlers handlers);

  bool is_connected() const { return connected_; }
  const std::string& address() const { return address_; }
  /// Both need `is_connected`.
  Stream& stream() const { return *stream_; }
  Channel& channel() const { return *channel_; }

 private:
  void open();

  Transport& transport_;
  std::string address_;
  Security security_;
  std::string method_;
  Handlers handlers_;
  std::shared_ptr<Channel> channel_;
  StreamPtr stream_;
  bool connected_ = false;
  Code last_failure_ = Code::ok;
  Duration wait_;
  Alarm retry_;
};

}  // namespace gmpls::rpc
