// One end of a gRPC call of any kind, as messages in each direction and then a status.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "daemon/rpc/endpoint.h"

namespace gmpls::rpc {

/// gRPC's own numbers.
enum class Code : std::uint8_t {
  ok = 0,
  cancelled = 1,
  invalid_argument = 3,
  deadline_exceeded = 4,
  not_found = 5,
  permission_denied = 7,
  resource_exhausted = 8,
  failed_precondition = 9,
  unimplemented = 12,
  internal = 13,
  unavailable = 14,
  unauthenticated = 16,
};

struct Status {
  Code code = Code::ok;
  std::string message;
  /// At a client: the call never reached a server.
  bool unsent = false;
  bool ok() const { return code == Code::ok; }
};

/// Everything happens on one thread. The handlers are dropped when the call ends, so they may hold the stream.
class Stream {
 public:
  /// A watcher that lets more than this pile up is cut off.
  static constexpr std::size_t max_backlog = 64 << 20;

  virtual ~Stream() = default;

  /// Does nothing once `close` was called or the call has ended.
  virtual void write(std::string bytes) = 0;
  /// At a server, ends the call after what is written. At a client, says that no more will be written.
  virtual void close(Status status) = 0;
  /// Ends the call now, whatever is still to be written.
  virtual void abort(Status status) = 0;
  /// The bytes that are written but not yet on their way.
  virtual std::size_t backlog() const = 0;
  virtual bool is_open() const = 0;

  template <typename Message>
  void send(const Message& message) {
    write(message.SerializeAsString());
  }
  /// For a watch, which never ends. A client that falls `max_backlog` behind is cut off, so that it can neither block
  /// the daemon nor fill its memory.
  void write_or_cut_off(std::string bytes) {
    if (backlog() > max_backlog) {
      cut_off();
    } else {
      write(std::move(bytes));
    }
  }

  void cut_off() { abort({Code::resource_exhausted, "the client reads too slowly to keep watching"}); }

  std::function<void(std::string_view)> on_message;
  /// At a server: the client will write no more.
  std::function<void()> on_half_close;
  /// The backlog has emptied.
  std::function<void()> on_drained;
  std::function<void(const Status&)> on_closed;
  /// At a server: who is calling.
  Identity caller;

 protected:
  void ended(const Status& status) {
    const auto handler = std::move(on_closed);
    drop_handlers();
    if (handler) {
      handler(status);
    }
  }
  void drop_handlers() {
    on_message = {};
    on_half_close = {};
    on_drained = {};
    on_closed = {};
  }
};

using StreamPtr = std::shared_ptr<Stream>;

/// Calls `write_page` whenever the stream has room, until it returns false, and then closes the stream. Other work
/// goes on between pages.
inline void write_pages(const StreamPtr& stream, std::function<bool()> write_page) {
  const auto next = [stream, writer = std::make_shared<std::function<bool()>>(std::move(write_page))] {
    if (stream->is_open() && !(*writer)()) {
      stream->close({});
    }
  };
  if (stream->is_open()) {
    stream->on_drained = next;
    next();
  }
}

}  // namespace gmpls::rpc
