#include "daemon/common/reload.h"

#include <array>
#include <csignal>

#include <fmt/core.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "daemon/common/descriptor.h"

namespace gmpls {
namespace {

constexpr std::string_view reloaded = "reloaded";
constexpr timeval verdict_time{30, 0};

sockaddr_un verdict_address(pid_t daemon) {
  sockaddr_un address{.sun_family = AF_UNIX};
  fmt::format_to(address.sun_path + 1, "gmpls-reload-{}", daemon);
  return address;
}

ucred peer_of(const Descriptor& connection) {
  ucred peer{0, static_cast<uid_t>(-1), static_cast<gid_t>(-1)};
  socklen_t size = sizeof peer;
  getsockopt(connection.get(), SOL_SOCKET, SO_PEERCRED, &peer, &size);
  return peer;
}

}  // namespace

void reload_process(pid_t daemon) {
  const Descriptor listener(socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0));
  const sockaddr_un address = verdict_address(daemon);
  if (!listener || bind(listener.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
      listen(listener.get(), 8) != 0) {
    throw_errno("cannot wait for the daemon's answer; another reload may be under way");
  }
  setsockopt(listener.get(), SOL_SOCKET, SO_RCVTIMEO, &verdict_time, sizeof verdict_time);
  if (kill(daemon, SIGHUP) != 0) {
    throw_errno(fmt::format("cannot signal the process {}", daemon));
  }
  while (const Descriptor connection{accept4(listener.get(), nullptr, nullptr, SOCK_CLOEXEC)}) {
    if (peer_of(connection).pid != daemon) {
      continue;
    }
    std::array<char, 4096> text{};
    const ssize_t size = recv(connection.get(), text.data(), text.size(), 0);
    const std::string verdict(text.data(), std::max<ssize_t>(size, 0));
    if (verdict != reloaded) {
      throw std::runtime_error(verdict.empty() ? "the daemon went away" : verdict);
    }
    return;
  }
  throw std::runtime_error(
      fmt::format("the process {} has not said whether it reloaded; it hangs, or is of an older version", daemon));
}

void report_reload(const std::string& refusal) {
  const Descriptor connection(socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  const sockaddr_un address = verdict_address(getpid());
  if (connect(connection.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    return;
  }
  // Anyone can listen on an abstract socket, and a refusal may quote the config. So answer only root or our own user.
  if (const uid_t asker = peer_of(connection).uid; asker == 0 || asker == geteuid()) {
    const std::string_view verdict = refusal.empty() ? reloaded : std::string_view(refusal);
    send(connection.get(), verdict.data(), verdict.size(), MSG_NOSIGNAL);
  }
}

}  // namespace gmpls
