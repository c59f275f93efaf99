#pragma once

#include "daemon/ctl/command.h"

namespace gmpls::ctl {

Command decode_command();

}  // namespace gmpls::ctl
