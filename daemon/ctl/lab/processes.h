// A lab's processes, which outlive the command that starts them.
#pragma once

#include <array>
#include <functional>

#include "daemon/common/descriptor.h"
#include "daemon/ctl/client/lab_state.h"

namespace gmpls::ctl {

struct Launch {
  /// It is looked for beside this program.
  std::string program;
  std::string config;
  std::string log;
  const LabNode* node = nullptr;
  ProcessId* id = nullptr;
};

/// Starts them all and fills in their ids. None runs before `record` has returned, so none can be lost track of.
/// Each keeps `inherited` open.
void launch(const std::vector<Launch>& launches, const std::function<void()>& record, const Descriptor& inherited = {});

bool is_running(ProcessId process);
/// Sends the signal, and returns when all have ended. Those that take too long are killed.
void stop(const std::vector<ProcessId>& processes, int signal);

ProcessId identify(pid_t pid);
std::filesystem::path programs_directory();
/// Empty if it is not in PATH or among the system's own programs.
std::string find_tool(const std::string& name);

/// Runs a tool with this standard input, in the node's namespace if one is given. Returns its standard output, and
/// throws with its complaint if it fails.
std::string run_tool(const std::vector<std::string>& arguments, std::string_view input = {},
                     const LabNode* node = nullptr);
/// With these as its standard input, output and error. Returns the exit status, as a shell gives it.
int run_attached(std::vector<std::string> arguments, std::array<int, 3> streams, const LabNode* node);

std::filesystem::path netns_path(const std::string& name);

}  // namespace gmpls::ctl
