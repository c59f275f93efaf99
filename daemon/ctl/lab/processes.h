// A lab's processes, which outlive the command that starts them.
#pragma once

#include <functional>

#include "daemon/common/descriptor.h"
#include "daemon/ctl/client/lab_state.h"

namespace gmpls::ctl {

struct Launch {
  /// It is looked for beside this program.
  std::string program;
  std::string config;
  std::string log;
  std::string netns;
  ProcessId* id = nullptr;
};

/// Starts them all and fills in their ids. None runs before `record` has returned, so none can be lost track of.
/// Each keeps `inherited` open.
void launch(const std::vector<Launch>& launches, const std::function<void()>& record, const Descriptor& inherited = {});

bool is_running(ProcessId process);
/// Sends the signal, and returns when all have ended. Those that take too long are killed.
void stop(const std::vector<ProcessId>& processes, int signal);

/// Runs a tool with this standard input. Throws with what it printed if it fails.
void run_tool(const std::vector<std::string>& arguments, std::string_view input = {});

std::filesystem::path netns_path(const std::string& name);

}  // namespace gmpls::ctl
