// Sends probes from a switch and gathers their replies. What it reports is what the switches did with a packet.
#pragma once

#include <deque>
#include <functional>
#include <map>

#include "lib/aols/switch.h"

namespace gmpls::aols {

struct Trace {
  std::string lsp;
  /// One for each place where the probe ended. After a time-out, also the furthest that it was seen.
  std::vector<Probe> branches;
  /// Absent if the probe reached each egress once, and nothing else.
  std::optional<std::string> fault;
};

class Tracer {
 public:
  using OnTrace = std::function<void(Trace)>;
  static constexpr std::chrono::seconds timeout{3};

  explicit Tracer(Switch& optical_switch) : switch_(optical_switch) {}

  /// With `each_hop`, a probe that is lost can be followed as far as it got, at the price of more replies.
  void start(const std::string& lsp, bool each_hop, TimePoint now, OnTrace done);
  /// Takes the replies from the switch's outbox, and ends the traces that are complete or overdue.
  void advance(TimePoint now);
  TimePoint next_deadline() const { return pending_.empty() ? never : pending_.begin()->second.deadline; }

 private:
  struct Pending {
    Trace trace;
    std::vector<std::string> unreached;
    std::optional<Probe> furthest;
    TimePoint deadline;
    OnTrace done;
  };

  static void note(Pending& pending, Probe reply);
  void finish(std::map<std::uint64_t, Pending>::iterator place);

  Switch& switch_;
  std::map<std::uint64_t, Pending> pending_;
  std::uint64_t last_id_ = 0;
};

}  // namespace gmpls::aols
