#include "daemon/ctl/lab/processes.h"

#include <array>
#include <csignal>
#include <fstream>
#include <sstream>
#include <thread>

#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/wait.h>

namespace gmpls::ctl {
namespace {

constexpr std::chrono::seconds patience{10};

/// Nothing for a process that has ended, even if it has not been reaped.
std::optional<std::uint64_t> start_time(pid_t pid) {
  std::string line;
  std::getline(std::ifstream(fmt::format("/proc/{}/stat", pid)), line);
  std::istringstream text(line.substr(line.rfind(')') + 1));
  const std::vector<std::string> fields{std::istream_iterator<std::string>(text), {}};
  constexpr std::size_t threads = 17;
  constexpr std::size_t started = 19;
  // A process holds its sockets and locks until the last of its threads has gone.
  if (fields.size() <= started || ((fields[0] == "Z" || fields[0] == "X") && std::stoi(fields[threads]) <= 1)) {
    return std::nullopt;
  }
  return std::stoull(fields[started]);
}

Descriptor open_or_throw(const std::string& path, int flags) {
  Descriptor file(open(path.c_str(), flags | O_CLOEXEC, 0600));
  if (!file) {
    throw_errno("cannot open " + path);
  }
  return file;
}

std::vector<char*> argv_of(std::vector<std::string>& arguments) {
  std::vector<char*> argv;
  argv.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) {
    argv.push_back(argument.data());
  }
  argv.push_back(nullptr);
  return argv;
}

/// After a fork, so it makes system calls only.
[[noreturn]] void become_daemon(char** argv, int gate, int log, int netns, int inherited) {
  char go = 0;
  const int nothing = open("/dev/null", O_RDONLY);
  const bool ready = setsid() >= 0 && dup2(nothing, 0) >= 0 && dup2(log, 1) >= 0 && dup2(log, 2) >= 0 &&
                     read(gate, &go, 1) == 1 && (netns < 0 || setns(netns, CLONE_NEWNET) == 0) && chdir("/") == 0;
  if (ready && close_range(3, ~0U, CLOSE_RANGE_CLOEXEC) <= 0 && (inherited < 0 || fcntl(inherited, F_SETFD, 0) == 0)) {
    execv(argv[0], argv);
  }
  _exit(127);
}

}  // namespace

std::filesystem::path netns_path(const std::string& name) { return std::filesystem::path("/run/netns") / name; }

void launch(const std::vector<Launch>& launches, const std::function<void()>& record, const Descriptor& inherited) {
  const std::filesystem::path programs = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw_errno("cannot make a pipe");
  }
  const Descriptor gate(ends[0]);
  const Descriptor opener(ends[1]);
  for (const Launch& item : launches) {
    std::vector<std::string> arguments{programs / item.program, "--config", item.config};
    if (access(arguments.front().c_str(), X_OK) != 0) {
      throw_errno("cannot run " + arguments.front());
    }
    std::vector<char*> argv = argv_of(arguments);
    const Descriptor log = open_or_throw(item.log, O_WRONLY | O_CREAT | O_APPEND);
    const Descriptor netns = item.netns.empty() ? Descriptor() : open_or_throw(netns_path(item.netns), O_RDONLY);
    const pid_t pid = fork();
    if (pid < 0) {
      throw_errno("cannot start " + item.program);
    }
    if (pid == 0) {
      close(opener.get());
      become_daemon(argv.data(), gate.get(), log.get(), netns.get(), inherited.get());
    }
    *item.id = {pid, start_time(pid).value_or(0)};
  }
  record();
  const std::string go(launches.size(), '!');
  if (write(opener.get(), go.data(), go.size()) != std::ssize(go)) {
    throw_errno("cannot start the daemons");
  }
}

bool is_running(ProcessId process) { return process.pid > 0 && start_time(process.pid) == process.started; }

void stop(const std::vector<ProcessId>& processes, int signal) {
  std::vector<ProcessId> left = processes;
  for (const int number : {signal, SIGKILL}) {
    for (const ProcessId process : left) {
      if (is_running(process) && kill(process.pid, number) != 0 && errno != ESRCH) {
        throw_errno(fmt::format("cannot stop the process {}", process.pid));
      }
    }
    const auto deadline = std::chrono::steady_clock::now() + patience;
    while (std::erase_if(left, std::not_fn(is_running)), !left.empty() && std::chrono::steady_clock::now() < deadline) {
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
  }
  while (waitpid(-1, nullptr, WNOHANG) > 0) {
  }
  if (!left.empty()) {
    throw std::runtime_error(fmt::format("the process {} does not end", left.front().pid));
  }
}

void run_tool(const std::vector<std::string>& arguments, std::string_view input) {
  const Descriptor in(memfd_create("input", MFD_CLOEXEC));
  const Descriptor out(memfd_create("output", MFD_CLOEXEC));
  if (!in || !out || pwrite(in.get(), input.data(), input.size(), 0) != std::ssize(input)) {
    throw_errno("cannot run " + arguments.front());
  }
  std::vector<std::string> copy = arguments;
  std::vector<char*> argv = argv_of(copy);
  const pid_t pid = fork();
  if (pid == 0) {
    if (dup2(in.get(), 0) >= 0 && dup2(out.get(), 1) >= 0 && dup2(out.get(), 2) >= 0) {
      execvp(argv[0], argv.data());
    }
    _exit(127);
  }
  int status = 0;
  if (pid < 0 || waitpid(pid, &status, 0) < 0) {
    throw_errno("cannot run " + arguments.front());
  }
  if (status != 0) {
    std::string said(500, '\0');
    said.resize(std::max<ssize_t>(0, pread(out.get(), said.data(), said.size(), 0)));
    said = said.substr(0, said.find('\n'));
    throw std::runtime_error(fmt::format("`{}` failed: {}", fmt::join(arguments, " "),
                                         WEXITSTATUS(status) == 127 ? "it is not installed" : said));
  }
}

}  // namespace gmpls::ctl
