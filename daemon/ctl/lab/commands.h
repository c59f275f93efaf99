#pragma once

#include "daemon/ctl/command.h"

namespace gmpls::ctl {

Command capture_command();
std::vector<Command> lab_commands();

}  // namespace gmpls::ctl
