// The engine's state. Each procedure has a file of its own, of functions over this.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <random>
#include <unordered_map>
#include <vector>

#include "lib/labels/binding.h"
#include "lib/rsvp/engine/engine.h"
#include "lib/rsvp/engine/lsp_index.h"
#include "lib/rsvp/engine/neighbour.h"
#include "lib/rsvp/engine/wavelength_state.h"

namespace gmpls::rsvp {

/// Where a Path goes next, and how its explicit route is changed on the way.
struct NextHop {
  LinkId link{};
  /// The subobjects that describe this node.
  std::uint16_t consumed = 0;
  /// Set on the way to a loose hop, since the next node must find itself first in the route.
  bool prepend = false;
  bool operator==(const NextHop&) const = default;
};

/// What the Path asks of this node's labels.
struct StackPlan {
  Depth in = 1;
  /// If the Path does not say, downstream may give one label or none.
  std::optional<Depth> out;
  Sharing sharing = Sharing::shared;
  bool operator==(const StackPlan&) const = default;
};

/// The Resv from downstream.
struct Reservation {
  Style style{};
  TrafficSpec flowspec;
  LabelStack stack;
  std::optional<Route> record;
  std::vector<RawObject> passed_on;
  std::optional<AdminStatus> admin;
  TimeValues time;
  bool operator==(const Reservation&) const = default;
};

struct Timers {
  TimePoint send_path = never;
  TimePoint send_resv = never;
  TimePoint path_expiry = never;
  TimePoint resv_expiry = never;
  /// At an ingress: when a setup is given up, or a replaced LSP is torn down.
  TimePoint ingress = never;
  /// When the LSP next comes up in the timer queue.
  TimePoint queued = never;
  TimePoint path_heard;
  /// The wait before a Path that got no answer is sent again.
  Duration retry{};
};

/// Of the latest messages about a state, with neighbours that use ids. Zero for none.
struct MessageIds {
  std::uint32_t path_sent = 0;
  std::uint32_t resv_sent = 0;
  std::uint32_t path_heard = 0;
  std::uint32_t resv_heard = 0;
};

struct Recovery {
  TimePoint ends;
  TimePoint next_check;
  /// LSPs that a downstream neighbour still has, and no upstream one has asked for yet.
  std::map<LspKey, LinkId> unmatched;
};

struct Tunnel;

/// The path and reservation state of one sender in one session.
struct LspState {
  /// As received; at the ingress, as if it had been.
  Path path;
  std::optional<LinkId> in_link;
  std::optional<NextHop> next;
  StackPlan stacks;
  BandwidthHold bandwidth;
  std::optional<Reservation> reservation;
  std::optional<Binding> binding;
  /// Names the confirmation that `binding` waits for; zero once the switch has it.
  std::uint64_t awaited = 0;
  Timers timers;
  /// Set at the ingress.
  Tunnel* tunnel = nullptr;
  MessageIds ids;
  /// The label that upstream held when this node restarted.
  std::optional<Label> recovered;
  /// A Resv has gone upstream, and no ResvTear since.
  bool told_upstream = false;
  /// That neighbour has restarted, and has not spoken of the LSP since.
  bool previous_restarted = false;
  bool next_restarted = false;
  /// At the ingress: it has lost its bandwidth, and must be admitted again.
  bool pre_empted = false;
  /// Set if its labels are wavelengths.
  std::unique_ptr<WavelengthState> wavelength;

  bool is_bound() const { return binding && awaited == 0; }
  bool leaves_by(LinkId link) const { return next && next->link == link; }
};

/// A named LSP at its ingress. It outlives the LSPs that carry it.
struct Tunnel {
  /// A setup or a change that is under way.
  struct Attempt {
    LspSpec spec;
    std::vector<Done> waiting;
    /// Absent while it waits for its turn.
    std::optional<LspKey> key;
    /// Set once traffic has moved, while the old LSP drains.
    std::optional<LspKey> replaced;
    /// Of a wavelength LSP: the tries that were refused, and the Upstream Labels that no node has ruled out.
    std::uint32_t retries = 0;
    ChannelSet returning = ChannelSet::all();
  };

  LspStatus status;
  Session session;
  std::optional<LspKey> active;
  std::optional<Attempt> attempt;
  std::uint64_t awaited = 0;
  EventLog events;
};

struct Context {
  using Lsps = std::map<LspKey, LspState, KeyOrder>;

  Context(Resources& node_resources, std::uint64_t seed)
      : resources(node_resources), config(node_resources.config), random(seed) {}

  LspState* find(const LspKey& key) {
    const auto found = index.find(key);
    return found == lsps.end() ? nullptr : &found->second;
  }
  LspIndex<Lsps>::Senders senders_of(const Session& session) { return index.senders(session); }
  /// The LSPs that come or go by a link.
  std::vector<LspKey> keys_on(LinkId link) const;
  Neighbour& neighbour(LinkId link) { return neighbours[link]; }
  bool is_down(LinkId link) { return neighbour(link).link_down; }

  /// Returns the message's id, or zero if the neighbour takes none.
  std::uint32_t transmit(LinkId link, Message&& message);
  template <typename Body>
  std::uint32_t send(LinkId link, Body&& body) {
    return transmit(link, Message{std::forward<Body>(body)});
  }
  /// Of the common header.
  std::uint8_t flags_for(LinkId link) const;
  /// For a message that goes downstream.
  RsvpHop hop_on(LinkId link) const;
  /// For one that goes upstream, which echoes how the Path named the link (RFC 2205 section 3.3).
  RsvpHop hop_back(const LspState& lsp) const;
  /// An error found here, on `link` if it concerns one.
  ErrorSpec error_at(std::optional<LinkId> link, Error error) const;

  Resources& resources;
  const NodeConfig& config;
  std::mt19937_64 random;
  TimePoint now;
  Outbox outbox;
  Counters counters;

  std::map<LinkId, Neighbour> neighbours;
  /// These tell this run of the engine from the one before.
  std::uint32_t instance = static_cast<std::uint32_t>(random()) | 1U;
  std::uint32_t epoch = static_cast<std::uint32_t>(random()) & 0xffffffU;
  std::uint64_t last_sequence = 0;
  /// Of the message that is being handled.
  std::uint32_t incoming_id = 0;
  TimePoint next_hello = never;
  TimePoint greetings_end;
  bool kept_forwarding = false;
  std::optional<Recovery> recovery;

  Lsps lsps;
  LspIndex<Lsps> index{lsps};
  /// A heap, soonest first. An item is stale unless it is its LSP's `queued` time.
  std::vector<std::pair<TimePoint, LspKey>> timer_queue;
  std::uint64_t last_awaited = 0;

  std::unordered_map<std::string, Tunnel> tunnels;
  std::deque<std::string> setups_waiting;
  std::size_t setups_in_flight = 0;
  std::uint32_t tunnels_made = 0;
  std::uint16_t last_lsp_id = 0;
};

}  // namespace gmpls::rsvp
