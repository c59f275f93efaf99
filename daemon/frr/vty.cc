// A command ends with a zero byte. Its answer ends with three, and a byte of status.
#include "daemon/frr/vty.h"

#include <array>
#include <cstring>

#include <fmt/core.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "lib/network/number.h"

namespace gmpls::frr {
namespace {

constexpr std::chrono::seconds answer_time{10};
constexpr std::size_t max_answer_size = 256 << 20;
constexpr std::size_t ending_size = 4;

bool is_whole_answer(std::string_view text) {
  return text.size() >= ending_size && text.substr(text.size() - ending_size, 3) == std::string_view("\0\0\0", 3);
}

std::string_view remedy_for(int error) {
  if (error == EACCES) {
    return "; this daemon's user must be in the groups frr and frrvty";
  }
  return error == ENOENT || error == ECONNREFUSED ? "; is that daemon of FRR running?" : "";
}

}  // namespace

Vty::Vty(Loop& loop, std::string path)
    : loop_(loop), path_(std::move(path)), report_(loop, [this] { report_if_due(); }) {}

void Vty::run(std::vector<std::string> commands, Done done) {
  commands_ = std::move(commands);
  commands_.insert(commands_.begin(), "enable");
  done_ = std::move(done);
  finished_ = false;
  answer_.clear();
  connect_to_daemon();
}

void Vty::connect_to_daemon() {
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path_.size() >= sizeof address.sun_path) {
    finish("the path is too long for a socket");
    return;
  }
  path_.copy(static_cast<char*>(address.sun_path), path_.size());
  socket_ = Descriptor(socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  struct stat file{};
  if (!socket_ || connect(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
      stat(path_.c_str(), &file) != 0) {
    const int error = errno;
    finish(fmt::format("{}{}", std::strerror(error), remedy_for(error)));
    return;
  }
  // The daemon makes its socket anew each time that it starts.
  outcome_.run = file.st_ctim.tv_sec * 1'000'000'000 + file.st_ctim.tv_nsec;
  watch_.emplace(loop_, socket_.get(), [this] { receive(); });
  send_next();
}

void Vty::send_next() {
  const std::string& command = commands_.at(outcome_.printed.size());
  deadline_ = clock_now() + answer_time;
  report_.no_later_than(deadline_);
  if (send(socket_.get(), command.c_str(), command.size() + 1, MSG_NOSIGNAL) < 0) {
    finish(std::strerror(errno));
  }
}

void Vty::receive() {
  std::array<char, 16'384> part{};
  while (!finished_) {
    const ssize_t size = recv(socket_.get(), part.data(), part.size(), 0);
    if (size < 0 && (errno == EAGAIN || errno == EINTR)) {
      return;
    }
    if (size <= 0) {
      finish("it closed the connection");
    } else if (answer_.append(part.data(), size).size() > max_answer_size) {
      finish("its answer has no end");
    } else if (is_whole_answer(answer_)) {
      take_answer();
    }
  }
}

void Vty::take_answer() {
  outcome_.refused = answer_.back() != 0;
  answer_.resize(answer_.size() - ending_size);
  if (outcome_.refused) {
    finish(fmt::format("it refused '{}': {}", commands_.at(outcome_.printed.size()), trim(answer_).substr(0, 200)));
    return;
  }
  outcome_.printed.push_back(std::exchange(answer_, {}));
  if (outcome_.printed.size() < commands_.size()) {
    send_next();
    return;
  }
  // Drop the output of `enable`, which is sent before the caller's commands.
  outcome_.printed.erase(outcome_.printed.begin());
  finish("");
}

void Vty::finish(std::string error) {
  outcome_.error = error.empty() ? std::move(error) : fmt::format("{}: {}", path_, error);
  finished_ = true;
  report_.soon();
}

void Vty::report_if_due() {
  if (!is_busy()) {
    return;
  }
  if (!finished_ && clock_now() < deadline_) {
    report_.no_later_than(deadline_);
    return;
  }
  if (!finished_) {
    finish(fmt::format("no answer in {} s", answer_time.count()));
  }
  watch_.reset();
  socket_ = {};
  std::exchange(done_, nullptr)(std::exchange(outcome_, {}));
}

}  // namespace gmpls::frr
