#include <iostream>

#include "daemon/ctl/command.h"
#include "daemon/ctl/decode/command.h"
#include "daemon/ctl/lab/commands.h"
#include "daemon/ctl/live/commands.h"
#include "daemon/ctl/offline/commands.h"
#include "daemon/ctl/simulate/command.h"

int main(int argc, char** argv) {
  using namespace gmpls::ctl;
  std::vector<Command> commands;
  const auto add = [&](const std::vector<Command>& group) {
    commands.insert(commands.end(), group.begin(), group.end());
  };
  add(offline_commands());
  add({simulate_command(), decode_command()});
  add(lab_commands());
  add(live_commands());
  return run_command_line(commands, {argv + 1, argv + argc}, std::cout, std::cerr);
}
