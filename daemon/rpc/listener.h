// Listening sockets. gRPC's own stop accepting for good after one failure, such as for want of descriptors, so
// connections are accepted here and handed to it.
#pragma once

#include <functional>
#include <list>
#include <optional>
#include <thread>
#include <vector>

#include "daemon/common/descriptor.h"
#include "daemon/common/log.h"

namespace gmpls::rpc {

/// A short name for a Unix socket, through its open directory, since a socket's path may have only 107 bytes.
struct ShortPath {
  explicit ShortPath(const std::string& full_path);
  Descriptor directory;
  std::string path;
};

class Listener {
 public:
  /// Runs on the listener's own thread.
  using Handler = std::function<void(int listening, Descriptor connection)>;

  Listener() = default;
  /// Removes the files of its Unix sockets.
  ~Listener();

  /// Throws with the cause. `mode` is for a Unix socket.
  void add(const std::string& address, std::optional<unsigned> mode, const Handler& handler);
  void start();

 private:
  struct Socket {
    Descriptor descriptor;
    Handler handler;
  };

  void add_unix(const std::string& path, std::optional<unsigned> mode, const Handler& handler);
  void add_tcp(const std::string& address, const Handler& handler);
  void run();
  void accept_from(const Socket& socket);

  std::vector<Socket> sockets_;
  std::list<ShortPath> files_;
  Descriptor stop_;
  std::thread thread_;
  log::Throttle log_;
};

}  // namespace gmpls::rpc
