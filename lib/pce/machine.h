// The state machine of one instance (one installation of an LSP) at the PCE. docs/architecture.md draws it, and
// lifecycle.cc carries out its actions.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "lib/base/time.h"

namespace gmpls::pce {

enum class Phase : std::uint8_t {
  /// Booked. No node may hear of it until it is in the store.
  storing,
  /// The books have given it labels or bandwidth that older instances held. It waits for its nodes to remove those.
  queued,
  installing,
  /// The PCE has asked the ingress to stop the setup, and waits to hear whether it had already finished.
  cancelling,
  /// The ingress may or may not have it: it went away in the middle, or the PCE has restarted.
  in_doubt,
  carrying,
  /// It carries traffic, and its ingress is making a change that needs no new instance.
  amending,
  /// Its successor has the traffic, and the last packets are on their way.
  draining,
  /// Its ingress is told to stop sending.
  stopping,
  /// Its ingress must stop sending, but is unreachable. It stays booked, since traffic may still enter.
  stranded,
  /// No longer booked. Each of its nodes has been told to remove it, and the PCE waits for those that are reachable.
  releasing,
  gone,
};

enum class Input : std::uint8_t {
  stored,
  way_clear,
  /// The ingress has installed it, and sends traffic on it.
  installed,
  /// The setup has failed for good.
  refused,
  /// Give up installing it, and leave the traffic where it is.
  withdraw,
  /// It is deleted, broken or pre-empted, so the LSP's traffic must stop.
  retire,
  amend,
  replaced,
  stopped,
  /// No traffic can enter its route any more, or the user has forced its deletion.
  cut_off,
  paid,
  ingress_lost,
  ingress_back,
  /// A command or its reply was lost.
  ask_again,
  timeout,
};

enum class Action : std::uint8_t { none, install, cancel, take_over, amend, amended, stop, release, abandon, forget };

struct Deadlines {
  /// For a command that a node carries out by itself, with no signalling.
  Duration answer{};
  Duration install{};
  Duration drain{};
};

struct Step {
  Phase next{};
  Action action = Action::none;
  /// When to feed Input::timeout, if the instance is still in the phase `next`.
  TimePoint deadline = never;
};

/// The whole state machine. Returns nothing if the phase ignores the input.
std::optional<Step> step(Phase phase, Input input, TimePoint now, const Deadlines& deadlines);
TimePoint deadline_of(Phase phase, TimePoint now, const Deadlines& deadlines);

std::string_view to_string(Phase phase);

/// Whether it is still being set up.
inline bool is_coming(Phase phase) { return phase <= Phase::in_doubt; }
inline bool is_carrying(Phase phase) { return phase == Phase::carrying || phase == Phase::amending; }
inline bool is_stopping(Phase phase) { return phase == Phase::stopping || phase == Phase::stranded; }
/// Whether nodes may hold it and have not been told to remove it. Such an instance is in the books and in the store.
inline bool is_held(Phase phase) { return phase < Phase::releasing; }

}  // namespace gmpls::pce
