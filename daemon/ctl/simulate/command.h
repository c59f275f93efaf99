#pragma once

#include "daemon/ctl/command.h"

namespace gmpls::ctl {

Command simulate_command();

}  // namespace gmpls::ctl
