// A named LSP at its ingress, and the state machine of each instance that carries it.
#pragma once

#include <optional>
#include <vector>

#include "lib/base/boxed.h"
#include "lib/rsvp/engine/engine.h"

namespace gmpls::rsvp {

struct HeadEnd {
  enum class Stage : std::uint8_t {
    /// Too many setups are under way for this one to start.
    waiting,
    /// Its Path is out. It needs a Resv, and then the switch's confirmation.
    signalling,
    up,
    /// It has lost its reservation. The ingress keeps sending the Path, to get it back.
    down,
    /// Its successor has the traffic, and the last packets are on their way.
    draining,
    gone,
  };

  enum class Input : std::uint8_t { turn, confirmed, try_again, failed, replaced, timeout, removed };
  enum class Action : std::uint8_t { none, signal, take_over, give_up, show_up, show_down, drain, finish, tear };

  struct Step {
    Stage next;
    Action action = Action::none;
  };

  struct Instance {
    Stage stage = Stage::gone;
    /// Set while it may have RSVP state.
    std::optional<LspKey> key;
  };

  /// A setup or a change that is under way.
  struct Attempt {
    LspSpec spec;
    std::vector<OnOutcome> waiting;
    Instance incoming{Stage::waiting};
    /// The old instance, which drains after `incoming` has taken the traffic.
    Instance outgoing;
    /// For a wavelength LSP: how many tries were refused, and the Upstream Labels that no node has ruled out yet.
    std::uint32_t retries = 0;
    ChannelSet returning = ChannelSet::all();
  };

  /// The whole state machine. A stage ignores an input that does not apply to it.
  static Step step(Stage stage, Input input);

  /// Of the current instance, or of the first while that is set up.
  LspStatus status;
  Session session;
  Instance current;
  Boxed<Attempt> attempt;
  /// Identifies the pending confirmation of the ingress entry by the switch, so that an older one is ignored.
  std::uint32_t awaited = 0;
  EventLog events;
};

}  // namespace gmpls::rsvp
