#include "daemon/common/program.h"

#include <csignal>
#include <cstdio>

#include <fmt/core.h>
#include <getopt.h>
#include <systemd/sd-daemon.h>

#include "daemon/common/descriptor.h"
#include "daemon/common/log.h"
#include "daemon/common/reload.h"
#include "lib/formats/text.h"
#include "lib/network/input_error.h"
#include "lib/network/number.h"

namespace gmpls {
namespace {

std::string usage(const DaemonProgram& program) {
  return fmt::format(
      "{1}\n\n"
      "Usage: {0} --config FILE [--check-config] | --reload PID\n"
      "  -c, --config FILE   the YAML config\n"
      "      --check-config  say whether it and the files that it names are valid, and exit\n"
      "      --reload PID    have that daemon reload, and fail if it refuses\n"
      "      --version\n"
      "  -h, --help\n\n"
      "SIGHUP reloads the config. SIGTERM stops the daemon, and leaves its LSPs up.\n\n"
      "Example:\n  {0} --config /etc/gmpls/{2}.yaml\n",
      program.name, program.summary, program.name == "gmpls-pce" ? "pce" : "node");
}

/// Feeds systemd's watchdog from the loop, so that a daemon whose loop is stuck is restarted.
class Heartbeat {
 public:
  explicit Heartbeat(Loop& loop) : alarm_(loop, [this] { beat(); }) {
    if (std::uint64_t limit = 0; sd_watchdog_enabled(0, &limit) > 0) {
      period_ = std::chrono::microseconds(limit / 3);
      alarm_.soon();
    }
  }

 private:
  void beat() {
    sd_notify(0, "WATCHDOG=1");
    alarm_.no_later_than(clock_now() + period_);
  }

  std::chrono::microseconds period_{};
  Alarm alarm_;
};

void serve(const DaemonProgram& program, const std::string& config_path) {
  std::signal(SIGPIPE, SIG_IGN);
  // Reaching a file size limit then fails the write, as a full disk does, instead of killing the daemon.
  std::signal(SIGXFSZ, SIG_IGN);
  raise_descriptor_limit();
  Loop loop;
  std::unique_ptr<Daemon> daemon;
  for (const int number : {SIGTERM, SIGINT}) {
    loop.on_signal(number, [&] { loop.stop(); });
  }
  loop.on_signal(SIGHUP, [&] {
    try {
      daemon->reload(config_path);
      log::info("config.reloaded", config_path);
      report_reload("");
    } catch (const std::exception& error) {
      const std::string refusal = fmt::format("the running config is kept: {}", error.what());
      log::error("config.kept", refusal);
      report_reload(refusal);
    }
  });
  daemon = program.start(loop, config_path);
  log::info("daemon.started", fmt::format("{} {}", program.name, GMPLS_VERSION));
  sd_notify(0, "READY=1");
  const Heartbeat heartbeat(loop);
  loop.run();
  sd_notify(0, "STOPPING=1");
  log::info("daemon.stopping", program.name);
}

}  // namespace

int run_program(const DaemonProgram& program, int argc, char** argv) {
  const std::array<option, 6> options{{{"config", required_argument, nullptr, 'c'},
                                       {"check-config", no_argument, nullptr, 'k'},
                                       {"reload", required_argument, nullptr, 'r'},
                                       {"version", no_argument, nullptr, 'v'},
                                       {"help", no_argument, nullptr, 'h'}}};
  std::string config_path;
  bool only_check = false;
  const char* to_reload = nullptr;
  for (int flag = 0; (flag = getopt_long(argc, argv, "c:h", options.data(), nullptr)) != -1;) {
    if (flag == 'h' || flag == 'v') {
      fmt::print("{}", flag == 'h' ? usage(program) : fmt::format("{} {}\n", program.name, GMPLS_VERSION));
      return 0;
    }
    if (flag == '?') {
      return 2;
    }
    only_check = only_check || flag == 'k';
    to_reload = flag == 'r' ? optarg : to_reload;
    config_path = flag == 'c' ? optarg : config_path;
  }
  if (config_path.empty() && optind + 1 == argc) {
    config_path = argv[optind++];
  }
  if ((config_path.empty() && to_reload == nullptr) || (only_check && to_reload != nullptr) || optind != argc) {
    fmt::print(stderr, "{}", usage(program));
    return 2;
  }
  try {
    log::configure({});
    if (to_reload != nullptr) {
      reload_process(static_cast<pid_t>(parse_integer(to_reload, 1, INT32_MAX)));
    } else if (only_check) {
      program.check(config_path);
      fmt::print("{} is valid\n", printable(config_path));
    } else {
      serve(program, config_path);
    }
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}: {}\n", program.name, printable(error.what()));
    return dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1;
  }
}

}  // namespace gmpls
