// The path computation element (PCE): the one process that knows the whole network. It chooses each LSP's route and
// stack depths, has the nodes install them, and repairs LSPs after faults. This library is the PCE as a state machine
// with no socket, thread or clock. Its driver feeds it nodes' reports and users' requests, calls `advance`, and sends
// what `take_commands` gives. All its data is in one State (state.h), and each procedure is a file of functions over
// that.
//
// Nodes register and describe their links (registration.h), which builds the TE database (te_database.h). When a user
// asks for an LSP (requests.h), placing.h finds a route that fits and enters it in the "books", the PCE's account of
// the labels, bandwidth and wavelengths in use (books.h). The result is an "instance": one installation of the LSP, of
// which there are two during make before break. The instance goes through the phases of machine.h: it is stored,
// installed by signalling or by pushing entries (installer.h), and carries traffic. In the end it is stopped and leaves
// the books, and each of its nodes owes a "debt", the command that removes its part (debts.h).
//
// Whatever happens to an instance queues its LSP for settle.h, which decides the next step and answers the user. An
// "errand" is a user's add, change or delete that is still under way (errands.h). LSPs that are down, on a detour or
// over a limit are retried by repairs.h whenever something is freed or mended.
//
// It keeps these true:
// - A request is on disk before it is acknowledged, and before any node hears of it.
// - Every instance that traffic may enter is in the books, so a new LSP never overbooks a link or a label table.
// - An LSP is never shown as up over a link that is known to be down.
// - An LSP that waits for a slow or dead node holds up no LSP that avoids that node.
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
  /// Tells it when `advance` ended, which matters only on a real clock. The time spent in it does not count as rest.
  void finished(TimePoint now);
  TimePoint next_deadline() const;
  std::vector<std::pair<std::string, std::deque<control::Command>>> take_commands();

  const State& state() const { return state_; }

 private:
  State state_;
};

}  // namespace gmpls::pce
