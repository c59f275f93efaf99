// gRPC for a program with one working thread. Services are served and called by the names of their methods, so
// gRPC's headers, which are slow to compile, stay in this directory.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "daemon/rpc/credentials.h"
#include "daemon/rpc/stream.h"

namespace gmpls::rpc {

/// The largest message that is taken. Long answers come in pages.
inline constexpr int max_message_size = 16 << 20;

class Channel {
 public:
  virtual ~Channel() = default;
  /// `method` is such as "/gmpls.v1.Control/GetNetwork". A failure to connect ends the stream.
  virtual StreamPtr open(const std::string& method) = 0;
  /// The same, for a call that must not hang on a frozen server. The call may take any time while the server answers
  /// health checks. It ends with `deadline_exceeded` some seconds after the server stops answering them.
  virtual StreamPtr open_watched(const std::string& method) = 0;
};

/// It must outlive its channels and streams.
class Transport {
 public:
  using Post = std::function<void(std::function<void()>)>;
  using Accept = std::function<void(const std::string& method, const StreamPtr&)>;

  /// Handlers run through `post`, which is called from another thread. Without it they run within `pump`.
  explicit Transport(Post post = {});
  ~Transport();

  /// Sets the credentials for every TLS connection from now on. Until then, the files are read when first needed. It
  /// ends the calls of peers that are no longer trusted, and those that this end made with its old certificate.
  void use(std::shared_ptr<const Credentials> credentials);
  std::vector<Expiry> expiries() const;
  /// gRPC answers health checks by itself, and `accept` gets every other call. Throws if an address cannot be bound.
  void listen(const std::vector<std::string>& addresses, const Security& security, Accept accept);
  /// Throws InputError for a bad address or certificate file.
  std::shared_ptr<Channel> connect(const std::string& address, const Security& security);
  /// Runs the handlers that are due, after waiting at most that long for one.
  void pump(std::chrono::milliseconds longest);

  struct Core;

 private:
  std::unique_ptr<Core> core_;
};

}  // namespace gmpls::rpc
