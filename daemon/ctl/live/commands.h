// The commands that talk to running daemons.
#pragma once

#include "daemon/ctl/command.h"

namespace gmpls::ctl {

std::vector<Command> lsp_change_commands();
std::vector<Command> lsp_view_commands();
std::vector<Command> probe_commands();
std::vector<Command> planning_commands();
std::vector<Command> network_commands();
std::vector<Command> survey_commands();
std::vector<Command> upkeep_commands();
std::vector<Command> what_if_commands();
Command labels_command();

inline std::vector<Command> live_commands() {
  std::vector<Command> all{labels_command()};
  for (const auto group : {lsp_change_commands, lsp_view_commands, probe_commands, planning_commands, network_commands,
                           survey_commands, upkeep_commands, what_if_commands}) {
    const std::vector<Command> commands = group();
    all.insert(all.end(), commands.begin(), commands.end());
  }
  return all;
}

}  // namespace gmpls::ctl
