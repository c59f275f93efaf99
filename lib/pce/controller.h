// The path computation element, as a state machine with no socket, thread or clock.
//
// A request (requests.h) is placed in the books (placing.h) and becomes an instance, which goes through the phases of
// machine.h: it is stored, installed, carries traffic, and in the end is stopped and released (debts.h). Whatever
// happens to an instance wakes its LSP, and settle.h decides what follows. LSPs that faults have put down, displaced or
// left over a limit are taken up by repairs.h.
//
// It keeps these true: a request is stored before it is acknowledged and before any node hears of it; whatever traffic
// may enter is booked, so requests never overbook; an LSP is never shown as up over a link that is known to be down;
// and what one LSP waits for holds up no other.
//
// The driver feeds it reports and requests, calls `advance`, and sends what `take_commands` gives.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

class Controller {
 public:
  /// `memory` is what `store` held at the start.
  Controller(const Registry& registry, Settings settings, Store& store, Memory memory, TimePoint now);

  /// Returns why the node is refused, if it is.
  std::optional<std::string> receive(const std::string& node, control::Report report, TimePoint now);
  void disconnected(const std::string& node, TimePoint now);
  /// For the functions of requests.h and batch.h.
  State& at(TimePoint now);

  void advance(TimePoint now);
  TimePoint next_deadline() const;
  std::vector<std::pair<std::string, std::deque<control::Command>>> take_commands();

  const State& state() const { return state_; }

 private:
  State state_;
};

}  // namespace gmpls::pce
