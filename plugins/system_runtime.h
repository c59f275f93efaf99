#pragma once

#include "lib/plan/problem.h"

namespace gmpls {

/// A clock that starts now, and a thread for each core that the process may use, in place of those of `runtime`.
Runtime system_runtime(Runtime runtime = {});

}  // namespace gmpls
