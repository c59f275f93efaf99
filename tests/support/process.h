#pragma once

#include <map>
#include <ostream>
#include <string>
#include <vector>

#include <sys/types.h>

#include "tests/support/paths.h"

namespace gmpls::test {

struct Finished {
  /// The exit status, or 128 plus the signal that ended it.
  int status = 0;
  std::string out;
  std::string err;
};

/// For `EXPECT_EQ(run.status, 0) << run`.
std::ostream& operator<<(std::ostream& stream, const Finished& finished);

struct Launch {
  /// Added to the test's own environment.
  std::map<std::string, std::string> environment;
  std::string input;
};

/// A running program, killed on destruction. Its output goes to files, so children that outlive it block nothing.
class Process {
 public:
  /// `arguments[0]` is a path, or a name to look up in PATH. Throws if it cannot be started.
  explicit Process(const std::vector<std::string>& arguments, const Launch& launch = {});
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  pid_t pid() const { return pid_; }
  /// What it has printed so far.
  std::string out() const;
  std::string err() const;
  void signal(int number) const;
  Finished wait();

 private:
  TempDir files_;
  pid_t pid_ = 0;
};

Finished run_program(const std::vector<std::string>& arguments, const Launch& launch = {});

/// Runs the built gmplsctl.
Finished gmplsctl(std::vector<std::string> arguments, const Launch& launch = {});

/// Whether a program of this name is in PATH.
bool is_installed(const std::string& name);

}  // namespace gmpls::test
