// Gives commands to one of FRR's daemons on its Unix socket, as vtysh does, and never blocks.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "daemon/common/descriptor.h"
#include "daemon/common/loop.h"

namespace gmpls::frr {

class Vty {
 public:
  struct Outcome {
    /// What each command printed.
    std::vector<std::string> printed;
    /// Empty if every command was carried out.
    std::string error;
    /// The daemon answered, and would not carry out a command.
    bool refused = false;
    /// Identifies the FRR daemon's process: it changes when that restarts.
    std::int64_t run = 0;
  };
  using Done = std::function<void(Outcome)>;

  Vty(Loop& loop, std::string path);

  /// Runs the commands on a new connection, and stops at the first that fails. No earlier call may be under way. `done`
  /// is called later, never from within this call.
  void run(std::vector<std::string> commands, Done done);
  bool is_busy() const { return done_ != nullptr; }

 private:
  void connect_to_daemon();
  void send_next();
  void receive();
  void take_answer();
  void finish(std::string error);
  void report_if_due();

  Loop& loop_;
  std::string path_;
  std::vector<std::string> commands_;
  Done done_;
  Outcome outcome_;
  std::string answer_;
  bool finished_ = false;
  TimePoint deadline_;
  Descriptor socket_;
  std::optional<ReadWatch> watch_;
  Alarm report_;
};

}  // namespace gmpls::frr
