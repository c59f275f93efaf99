// Carries out the state machine of machine.h. It knows neither how an instance is installed nor what kind of label it
// has. What follows for the LSP as a whole is left to settle.h, so these functions may be called from anywhere.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// An instance that is booked, and not started yet.
struct Placed {
  struct Companion {
    Request request;
    LspSpec spec;
    std::unique_ptr<Booking> booking;
  };

  LspSpec spec;
  std::unique_ptr<Booking> booking;
  /// The LSPs that must go down to make room for it.
  std::vector<Record*> victims;
  /// The new instances of its standby or its bypasses, which start with it.
  std::vector<Companion> companions;
};

void feed(State& state, Instance& instance, Input input);
void command_answered(State& state, Instance& instance, const Ticket& ticket, control::Reply reply);
void run_timers(State& state);

/// Starts a new instance, under a new id.
Instance& launch(State& state, Record& record, Path& path, Placed placed, Purpose purpose);
/// Takes on an instance that nodes may have already, in the phase `in_doubt`.
Instance& take_on(State& state, Record& record, Path& path, LspSpec spec);
/// Stops the traffic of a path, and clears all its instances.
void retire(State& state, Path& path, const Failure& why);
/// Makes a queued instance wait until every instance of `path` that holds something is released.
void await_release(Instance& instance, const Path& path);
/// Ends the work on an errand. Its user is told once the nodes have let go of what it left over.
void conclude(State& state, Record& record, std::optional<Failure> failure);

/// Books an instance whatever the limits, unless it is booked or a link of it is not known.
void enter_in_books(State& state, Instance& instance);

}  // namespace gmpls::pce
