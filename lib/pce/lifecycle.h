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
  /// The LSPs that it pre-empts.
  std::vector<Record*> victims;
  /// The new instances of its standby or its bypasses, which start with it.
  std::vector<Companion> companions;
};

void feed(State& state, Instance& instance, Input input);
void command_answered(State& state, Instance& instance, const Ticket& ticket, control::Reply reply);
void run_timers(State& state);

/// Gives a booked route a new instance id, and starts its state machine.
Instance& launch(State& state, Record& record, Path& path, Placed placed, Purpose purpose);
/// Adopts an instance that nodes may have already, as after a restart of the PCE. It starts in the phase `in_doubt`.
Instance& take_on(State& state, Record& record, Path& path, LspSpec spec);
/// Stops a path's traffic, and removes all its instances.
void retire(State& state, Path& path, const Failure& why);
/// Makes a queued instance wait until every instance of `path` has released its labels and bandwidth.
void await_release(Instance& instance, const Path& path);
/// Ends an errand. Its user is answered once the nodes have removed any instance that it replaced or gave up.
void conclude(State& state, Record& record, std::optional<Failure> failure);

/// Books an instance even over a limit. Does nothing if it is booked already, or a link of its route is unknown.
void enter_in_books(State& state, Instance& instance);

}  // namespace gmpls::pce
