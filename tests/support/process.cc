#include "tests/support/process.h"

#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace gmpls::test {
namespace {

std::vector<char*> pointers_to(const std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (const std::string& word : words) {
    pointers.push_back(const_cast<char*>(word.c_str()));
  }
  pointers.push_back(nullptr);
  return pointers;
}

std::vector<std::string> environment_with(const std::map<std::string, std::string>& added) {
  std::vector<std::string> all;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    const std::string text = *variable;
    if (!added.contains(text.substr(0, text.find('=')))) {
      all.push_back(text);
    }
  }
  for (const auto& [name, value] : added) {
    all.emplace_back(name).append("=").append(value);
  }
  return all;
}

}  // namespace

std::ostream& operator<<(std::ostream& stream, const Finished& finished) {
  constexpr std::size_t shown = 4000;
  return stream << "status " << finished.status << "\nstdout: " << finished.out.substr(0, shown)
                << "\nstderr: " << finished.err.substr(0, shown);
}

Process::Process(const std::vector<std::string>& arguments, const Launch& launch) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, files_.write("in", launch.input).c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, files_.write("out", "").c_str(), O_WRONLY | O_APPEND, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, files_.write("err", "").c_str(), O_WRONLY | O_APPEND, 0);
  const std::vector<std::string> environment = environment_with(launch.environment);
  const int error = posix_spawnp(&pid_, arguments.front().c_str(), &actions, nullptr, pointers_to(arguments).data(),
                                 pointers_to(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw std::system_error(error, std::generic_category(), "cannot run " + arguments.front());
  }
}

Process::~Process() {
  if (pid_ > 0) {
    signal(SIGKILL);
    waitpid(pid_, nullptr, 0);
  }
}

std::string Process::out() const { return file_contents(files_.path("out")); }
std::string Process::err() const { return file_contents(files_.path("err")); }

void Process::signal(int number) const {
  if (pid_ > 0) {
    kill(pid_, number);
  }
}

Finished Process::wait() {
  int status = 0;
  const pid_t child = std::exchange(pid_, 0);
  while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), out(), err()};
}

Finished run_program(const std::vector<std::string>& arguments, const Launch& launch) {
  return Process(arguments, launch).wait();
}

Finished gmplsctl(std::vector<std::string> arguments, const Launch& launch) {
  arguments.insert(arguments.begin(), program_path("gmplsctl"));
  return run_program(arguments, launch);
}

bool is_installed(const std::string& name) { return run_program({"sh", "-c", "command -v \"$0\"", name}).status == 0; }

}  // namespace gmpls::test
