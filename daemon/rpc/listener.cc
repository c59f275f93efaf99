#include "daemon/rpc/listener.h"

#include <cstring>
#include <filesystem>

#include <fcntl.h>
#include <fmt/core.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "daemon/rpc/endpoint.h"

namespace gmpls::rpc {
namespace {

constexpr int stream_socket = SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC;

int descriptor_limit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  return static_cast<int>(std::min<rlim_t>(limit.rlim_cur, INT32_MAX));
}

/// Closes the connection if keeping it would leave the daemon too few descriptors for its own files and calls. A new
/// descriptor is the lowest that is free, so its number says how many are taken.
Descriptor if_there_is_room(Descriptor connection) {
  const int limit = descriptor_limit();
  // The web server calls `select`, so it needs some of the low numbers left.
  if (connection.get() >= FD_SETSIZE / 2 && limit >= 2 * FD_SETSIZE) {
    return Descriptor(fcntl(connection.get(), F_DUPFD_CLOEXEC, FD_SETSIZE));
  }
  return connection.get() < limit - std::min(limit / 4, 64) ? std::move(connection) : Descriptor();
}

/// Invalid, with errno set, if it fails.
Descriptor listen_on_tcp(const addrinfo& place) {
  Descriptor listening(socket(place.ai_family, stream_socket, 0));
  if (!listening) {
    return {};
  }
  const int on = 1;
  const int off = 0;
  setsockopt(listening.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  // Each connection inherits it.
  setsockopt(listening.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  setsockopt(listening.get(), IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
  if (bind(listening.get(), place.ai_addr, place.ai_addrlen) != 0 || listen(listening.get(), SOMAXCONN) != 0) {
    return {};
  }
  return listening;
}

}  // namespace

ShortPath::ShortPath(const std::string& full_path) : path(full_path) {
  const std::filesystem::path absolute = std::filesystem::absolute(full_path);
  directory = Descriptor(open(absolute.parent_path().c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
  path = fmt::format("/proc/self/fd/{}/{}", directory.get(), absolute.filename().string());
}

Listener::~Listener() {
  if (thread_.joinable()) {
    eventfd_write(stop_.get(), 1);
    thread_.join();
  }
  for (const ShortPath& file : files_) {
    unlink(file.path.c_str());
  }
}

void Listener::add(const std::string& address, std::optional<unsigned> mode, const Handler& handler) {
  if (const auto path = socket_path(address)) {
    add_unix(*path, mode, handler);
  } else {
    add_tcp(address, handler);
  }
}

void Listener::add_unix(const std::string& path, std::optional<unsigned> mode, const Handler& handler) {
  const std::string failure = "cannot listen on unix:" + path;
  ShortPath file(path);
  sockaddr_un address{.sun_family = AF_UNIX};
  if (!file.directory || file.path.size() >= sizeof address.sun_path) {
    throw std::runtime_error(failure +
                             (file.directory ? ": its name is too long" : ": its directory cannot be opened"));
  }
  file.path.copy(address.sun_path, file.path.size());
  const auto* generic = reinterpret_cast<const sockaddr*>(&address);
  // A daemon that is frozen may have a full queue.
  if (const Descriptor probe(socket(AF_UNIX, stream_socket, 0));
      connect(probe.get(), generic, sizeof address) == 0 || errno == EAGAIN) {
    throw std::runtime_error(failure + ": another daemon is listening there");
  }
  if (std::error_code ignored; std::filesystem::is_socket(file.path, ignored)) {
    unlink(file.path.c_str());
  }
  Descriptor listening(socket(AF_UNIX, stream_socket, 0));
  if (!listening || bind(listening.get(), generic, sizeof address) != 0 ||
      (mode && chmod(file.path.c_str(), *mode) != 0) || listen(listening.get(), SOMAXCONN) != 0) {
    throw_errno(failure);
  }
  files_.push_back(std::move(file));
  sockets_.push_back({std::move(listening), handler});
}

void Listener::add_tcp(const std::string& address, const Handler& handler) {
  const std::size_t colon = address.rfind(':');
  const std::string host = address.starts_with('[') ? address.substr(1, colon - 2) : address.substr(0, colon);
  // Either wildcard means both families, or IPv4 alone on a host that has no other.
  const bool wildcard = host == "0.0.0.0" || host == "::";
  const std::size_t before = sockets_.size();
  int error = 0;
  for (const std::string& name : wildcard ? std::vector<std::string>{"::", "0.0.0.0"} : std::vector{host}) {
    const addrinfo hints{.ai_socktype = SOCK_STREAM};
    addrinfo* places = nullptr;
    if (const int result = getaddrinfo(name.c_str(), address.substr(colon + 1).c_str(), &hints, &places); result != 0) {
      throw std::runtime_error(fmt::format("cannot listen on {}: {}", address, gai_strerror(result)));
    }
    const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(places, freeaddrinfo);
    for (const addrinfo* place = places; place != nullptr; place = place->ai_next) {
      if (Descriptor listening = listen_on_tcp(*place)) {
        sockets_.push_back({std::move(listening), handler});
      } else {
        error = errno;
      }
    }
    if (sockets_.size() > before) {
      return;
    }
  }
  throw std::system_error(error, std::generic_category(), "cannot listen on " + address);
}

void Listener::start() {
  stop_ = Descriptor(eventfd(0, EFD_CLOEXEC));
  if (!stop_) {
    throw_errno("cannot start to listen");
  }
  thread_ = std::thread([this] { run(); });
}

void Listener::run() {
  std::vector<pollfd> watched;
  watched.reserve(sockets_.size() + 1);
  for (const Socket& socket : sockets_) {
    watched.push_back({socket.descriptor.get(), POLLIN});
  }
  watched.push_back({stop_.get(), POLLIN});
  while (watched.back().revents == 0) {
    poll(watched.data(), watched.size(), -1);
    for (std::size_t index = 0; index < sockets_.size(); ++index) {
      if (watched[index].revents != 0) {
        accept_from(sockets_[index]);
      }
    }
  }
}

void Listener::accept_from(const Socket& socket) {
  Descriptor accepted(accept4(socket.descriptor.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
  if (!accepted) {
    if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) {
      log_.warn("listen.exhausted", fmt::format("a connection has to wait: {}", std::strerror(errno)));
      // The connection stays in the queue, so without a pause `poll` would spin.
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
  } else if (Descriptor connection = if_there_is_room(std::move(accepted))) {
    socket.handler(socket.descriptor.get(), std::move(connection));
  } else {
    log_.warn("listen.exhausted",
              fmt::format("a connection was closed: nearly all {} file descriptors are in use", descriptor_limit()));
  }
}

}  // namespace gmpls::rpc
