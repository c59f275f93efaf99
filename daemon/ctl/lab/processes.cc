#include "daemon/ctl/lab/processes.h"

#include <array>
#include <csignal>
#include <fstream>
#include <sstream>
#include <thread>

#include <fcntl.h>
#include <fmt/format.h>
#include <linux/nsfs.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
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

Descriptor open_namespace(const LabNode* node) {
  if (node == nullptr || node->netns.empty()) {
    return {};
  }
  // Another process may have the holder's id by now.
  if (node->holder.pid != 0 && !is_running(node->holder)) {
    throw std::runtime_error("the namespace of " + node->name + " has gone; take the lab down, and bring it up again");
  }
  return open_or_throw(netns_path(node->netns), O_RDONLY);
}

/// Without root, the right to enter comes from the user namespace that owns it.
bool enter(int netns) {
  return netns < 0 || setns(netns, CLONE_NEWNET) == 0 ||
         (setns(ioctl(netns, NS_GET_USERNS), CLONE_NEWUSER) == 0 && setns(netns, CLONE_NEWNET) == 0);
}

std::string contents_of(const Descriptor& file) {
  std::string text(std::max<off_t>(0, lseek(file.get(), 0, SEEK_END)), '\0');
  text.resize(std::max<ssize_t>(0, pread(file.get(), text.data(), text.size(), 0)));
  return text;
}

/// After a fork, so it makes system calls only.
[[noreturn]] void become_daemon(char** argv, int gate, int log, int netns, int inherited) {
  // A lab's daemons share few cores. If a wake-up does not pre-empt the sender, messages gather into batches.
  const sched_param no_priority{};
  sched_setscheduler(0, SCHED_BATCH, &no_priority);
  // Anyone who can write to a daemon's socket controls it, so keep its files private.
  umask(077);
  char go = 0;
  const int nothing = open("/dev/null", O_RDONLY);
  const bool ready = setsid() >= 0 && dup2(nothing, 0) >= 0 && dup2(log, 1) >= 0 && dup2(log, 2) >= 0 &&
                     read(gate, &go, 1) == 1 && enter(netns) && chdir("/") == 0;
  if (ready && close_range(3, ~0U, CLOSE_RANGE_CLOEXEC) <= 0 && (inherited < 0 || fcntl(inherited, F_SETFD, 0) == 0)) {
    execv(argv[0], argv);
  }
  _exit(127);
}

}  // namespace

std::filesystem::path netns_path(const std::string& name) { return std::filesystem::path("/run/netns") / name; }

void launch(const std::vector<Launch>& launches, const std::function<void()>& record, const Descriptor& inherited) {
  const std::filesystem::path programs = programs_directory();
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
    const Descriptor netns = open_namespace(item.node);
    // Unlike `fork`, this runs no handlers of the allocator's, which would touch many pages in both processes.
    const pid_t pid = _Fork();
    if (pid < 0) {
      throw_errno("cannot start " + item.program);
    }
    if (pid == 0) {
      close(opener.get());
      become_daemon(argv.data(), gate.get(), log.get(), netns.get(), inherited.get());
    }
    *item.id = identify(pid);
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

ProcessId identify(pid_t pid) { return {pid, start_time(pid).value_or(0)}; }

std::filesystem::path programs_directory() { return std::filesystem::read_symlink("/proc/self/exe").parent_path(); }

std::string find_tool(const std::string& name) {
  const char* path = std::getenv("PATH");
  std::istringstream directories(fmt::format("{}:/usr/bin:/bin:/usr/sbin:/sbin", path == nullptr ? "" : path));
  for (std::string directory; std::getline(directories, directory, ':');) {
    if (const auto file = std::filesystem::path(directory) / name;
        file.is_absolute() && access(file.c_str(), X_OK) == 0) {
      return file;
    }
  }
  return "";
}

int run_attached(std::vector<std::string> arguments, std::array<int, 3> streams, const LabNode* node) {
  const std::string program = find_tool(arguments.front());
  if (program.empty()) {
    throw std::runtime_error(arguments.front() + " is not installed");
  }
  const Descriptor netns = open_namespace(node);
  std::vector<char*> argv = argv_of(arguments);
  const pid_t pid = fork();
  if (pid == 0) {
    if (dup2(streams[0], 0) >= 0 && dup2(streams[1], 1) >= 0 && dup2(streams[2], 2) >= 0 && enter(netns.get())) {
      execv(program.c_str(), argv.data());
    }
    perror(program.c_str());
    _exit(127);
  }
  int status = 0;
  if (pid < 0 || waitpid(pid, &status, 0) < 0) {
    throw_errno("cannot run " + program);
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

std::string run_tool(const std::vector<std::string>& arguments, std::string_view input, const LabNode* node) {
  const Descriptor in(memfd_create("input", MFD_CLOEXEC));
  const Descriptor out(memfd_create("output", MFD_CLOEXEC));
  const Descriptor err(memfd_create("error", MFD_CLOEXEC));
  if (!in || !out || !err || pwrite(in.get(), input.data(), input.size(), 0) != std::ssize(input)) {
    throw_errno("cannot run " + arguments.front());
  }
  if (const int status = run_attached(arguments, {in.get(), out.get(), err.get()}, node); status != 0) {
    std::string said = contents_of(err).substr(0, 1000);
    std::ranges::replace(said, '\n', ' ');
    throw std::runtime_error(fmt::format("`{}` failed with status {}: {}", fmt::join(arguments, " "), status, said));
  }
  return contents_of(out);
}

}  // namespace gmpls::ctl
