// What the engine keeps for each link. Of a link that shares another's control channel, only `link_down` and
// `sessions` are used.
#pragma once

#include <bitset>
#include <deque>
#include <map>

#include "lib/base/time.h"
#include "lib/labels/hash_index.h"
#include "lib/rsvp/engine/engine.h"
#include "lib/rsvp/wire/neighbour_messages.h"

namespace gmpls::rsvp {

struct LspState;

enum class Liveness : std::uint8_t { unheard, up, silent, lost };

/// One exchange of Hellos.
struct Adjacency {
  Liveness liveness = Liveness::unheard;
  /// The neighbour's. Zero until it has given one, and after a loss.
  std::uint32_t instance = 0;
  /// Each gives this node a new instance.
  std::uint32_t losses = 0;
  std::optional<Hello::Restart> restart;
  int missed_hellos = 0;
  /// Requests in a row that gave this node a wrong instance.
  int wrong_reflections = 0;
  bool asked_since_beat = false;
  /// Other messages have come while it is silent.
  bool speaks = false;
  TimePoint lost_at = never;
};

/// An exchange between router ids, which speaks for every link to that router (RFC 4558).
struct NodeAdjacency : Adjacency {
  /// From this node to the neighbour.
  IpEnds ends;
  /// By which its last Hello came.
  PortId link{};
};

/// What has been received under one INTEGRITY key (RFC 2747 section 2.2).
struct SecurityAssociation {
  IntegrityKey key;
  std::optional<std::uint64_t> highest_sequence;
  /// Bit N is for the sequence number N below the highest.
  std::bitset<1024> seen_sequences;
  std::uint64_t cookie = 0;
  TimePoint next_challenge;
};

/// A message that waits for its turn, or for its acknowledgement. It has no bytes once it needs neither.
struct Unacknowledged {
  Bytes bytes;
  TimePoint sent;
  std::uint8_t tries = 0;
};

struct Neighbour {
  bool link_down = false;
  std::size_t sessions = 0;
  /// Whole messages, to go in the next datagrams.
  std::vector<Bytes> ready;
  /// Those that have IP ends of their own, and so travel alone.
  std::vector<std::pair<IpEnds, Bytes>> addressed;

  // Hello and restart.
  Adjacency adjacency;
  std::uint64_t restarts = 0;
  TimePoint recovering_until;
  /// Set while it recovers, if it wants RecoveryPaths.
  std::optional<Duration> recovery_path_interval;

  // Refresh reduction, towards it.
  bool reduces_refresh = false;
  /// Their ids run on from `first_id`. The first `started` have been sent at least once.
  std::deque<Unacknowledged> queue;
  std::uint32_t first_id = 1;
  std::size_t started = 0;
  std::size_t bytes_in_flight = 0;
  TimePoint next_retransmission = never;
  /// When the latest message that it has acknowledged was sent.
  TimePoint answered;
  /// Some that are overdue wait for a sign that they were lost.
  bool holding_back = false;
  TimePoint next_summary = never;
  /// Ids that it does not know, whose state must be sent in full.
  std::vector<std::uint32_t> disowned;

  // Refresh reduction, from it.
  std::optional<std::uint32_t> epoch;
  /// By the id of the message that last refreshed each.
  HashIndex<LspState*> states;
  std::vector<Acknowledgement> acknowledgements;

  /// By key id.
  std::map<std::uint64_t, SecurityAssociation> associations;

  TimePoint rate_window_end;
  std::uint32_t messages_in_window = 0;
};

}  // namespace gmpls::rsvp
