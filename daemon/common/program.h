// What the three daemons' main functions have in common.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "daemon/common/log.h"
#include "daemon/common/loop.h"

namespace gmpls {

/// Serves from when it is made until it is destroyed.
class Daemon {
 public:
  virtual ~Daemon() = default;
  /// Reads the config again. If it throws, nothing has changed.
  virtual void reload(const std::string& config_path) = 0;
};

struct DaemonProgram {
  std::string name;
  std::string summary;
  /// For --check-config. Throws InputError if the config, or a file that it names, is wrong.
  std::function<void(const std::string& config_path)> check;
  std::function<std::unique_ptr<Daemon>(Loop&, const std::string& config_path)> start;
};

/// A `start` that sets up the log first, since opening the store or the links may already have something to say.
template <typename Kind, auto ReadConfig>
std::unique_ptr<Daemon> start_daemon(Loop& loop, const std::string& config_path) {
  auto file = ReadConfig(config_path);
  log::configure(file.service.log);
  return std::make_unique<Kind>(loop, std::move(file));
}

/// Parses the flags, and runs until SIGTERM or SIGINT. SIGHUP reloads. The status is 2 for bad usage or a bad config.
int run_program(const DaemonProgram& program, int argc, char** argv);

}  // namespace gmpls
