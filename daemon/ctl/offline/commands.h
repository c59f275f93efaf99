// The commands that need no running network.
#pragma once

#include <vector>

#include "daemon/ctl/command.h"

namespace gmpls::ctl {

Command inspect_command();
Command convert_command();
Command plan_command();
Command compare_command();
Command frontier_command();

inline std::vector<Command> offline_commands() {
  return {
      inspect_command(), convert_command(), plan_command(), compare_command(), frontier_command(),
  };
}

}  // namespace gmpls::ctl
