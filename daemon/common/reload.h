// `--reload PID`: a SIGHUP whose sender learns the result. A signal has no answer, so the sender listens on an abstract
// Unix socket that is named after the daemon's process, and the daemon writes the result of each reload there.
#pragma once

#include <string>

#include <sys/types.h>

namespace gmpls {

/// Sends SIGHUP, and throws with the cause unless the daemon says that it took its config.
void reload_process(pid_t daemon);

/// For the daemon. `refusal` is empty if it reloaded. It does nothing if nobody waits.
void report_reload(const std::string& refusal);

}  // namespace gmpls
