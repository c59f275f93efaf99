// The life of one instance at the PCE. docs/architecture.md draws it; lifecycle.cc carries out its actions.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "lib/base/time.h"

namespace gmpls::pce {

enum class Phase : std::uint8_t {
  /// Booked. No node may hear of it until it is in the store.
  storing,
  /// Its nodes must first let go of what the books have given to it.
  queued,
  installing,
  /// Its installation is being given up, and only the ingress knows whether that comes too late.
  cancelling,
  /// The ingress may or may not have it: it went away in the middle, or the PCE has restarted.
  in_doubt,
  carrying,
  /// It carries, and its ingress is changing it in place.
  amending,
  /// Its successor has the traffic, and the last packets are on their way.
  draining,
  /// Its ingress is told to stop sending.
  stopping,
  /// Its ingress must stop sending, and cannot be told. It stays booked, since traffic may still enter.
  stranded,
  /// No longer booked. Each of its nodes has a debt, and those that answer are waited for.
  releasing,
  gone,
};

enum class Input : std::uint8_t {
  stored,
  way_clear,
  /// The ingress has it.
  installed,
  /// The ingress does not have it, and will not.
  refused,
  /// Give up installing it, and leave the traffic where it is.
  withdraw,
  /// It is deleted, broken or pre-empted, so the LSP's traffic must stop.
  retire,
  amend,
  replaced,
  stopped,
  /// No traffic can enter its route, or the user has said not to wait.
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
  /// For what a node does at once.
  Duration answer{};
  Duration install{};
  Duration drain{};
};

struct Step {
  Phase next{};
  Action action = Action::none;
  /// When `next` gets a timeout.
  TimePoint deadline = never;
};

/// Nothing if the input means nothing in that phase.
std::optional<Step> step(Phase phase, Input input, TimePoint now, const Deadlines& deadlines);
TimePoint deadline_of(Phase phase, TimePoint now, const Deadlines& deadlines);

std::string_view to_string(Phase phase);

/// It is on its way to carrying the traffic.
inline bool is_coming(Phase phase) { return phase <= Phase::in_doubt; }
inline bool is_carrying(Phase phase) { return phase == Phase::carrying || phase == Phase::amending; }
inline bool is_stopping(Phase phase) { return phase == Phase::stopping || phase == Phase::stranded; }
/// Nodes may hold it, with no debt to drop it. It is then in the books and in the store.
inline bool is_held(Phase phase) { return phase < Phase::releasing; }

}  // namespace gmpls::pce
