// What the engine keeps for each link.
#pragma once

#include <bitset>
#include <deque>
#include <unordered_map>

#include "lib/base/time.h"
#include "lib/rsvp/wire/neighbour_messages.h"

namespace gmpls::rsvp {

struct LspState;

enum class Liveness : std::uint8_t { unheard, up, silent, lost };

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

  // Hello.
  Liveness liveness = Liveness::unheard;
  std::uint32_t instance = 0;
  std::optional<Hello::Restart> restart;
  int missed_hellos = 0;
  bool asked_since_beat = false;
  TimePoint lost_at = never;
  TimePoint recovering_until;
  std::uint64_t restarts = 0;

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
  std::unordered_multimap<std::uint32_t, LspState*> states;
  std::vector<Acknowledgement> acknowledgements;

  // INTEGRITY.
  std::optional<std::uint64_t> highest_sequence;
  /// Bit N is for the sequence number N below the highest.
  std::bitset<1024> seen_sequences;
  std::uint64_t cookie = 0;
  TimePoint next_challenge;

  TimePoint rate_window_end;
  std::uint32_t messages_in_window = 0;
};

}  // namespace gmpls::rsvp
