// The engine's state. Each procedure has a file of its own, of functions over this.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <random>
#include <unordered_set>
#include <vector>

#include "lib/labels/name_table.h"
#include "lib/rsvp/engine/common_objects.h"
#include "lib/rsvp/engine/engine.h"
#include "lib/rsvp/engine/guard.h"
#include "lib/rsvp/engine/head_end.h"
#include "lib/rsvp/engine/lsp_table.h"
#include "lib/rsvp/engine/neighbour.h"

namespace gmpls::rsvp {

struct Recovery {
  TimePoint ends;
  TimePoint next_check;
  /// LSPs that a downstream neighbour still has, and no upstream one has asked for yet.
  std::map<LspKey, PortId> unmatched;
};

struct Context {
  Context(Resources& node_resources, std::uint64_t seed)
      : resources(node_resources), config(node_resources.config), random(seed) {}

  /// The LSPs whose traffic comes or goes by a link.
  std::vector<LspKey> keys_on(PortId link) const;
  /// The LSPs whose messages do. A link is called a channel where its messages are meant, not its traffic.
  std::vector<LspKey> keys_over(PortId channel) const;
  PortId out_channel(const LspState& lsp) const { return config.channel_of(lsp.next->link); }
  bool goes_over(const LspState& lsp, PortId channel) const { return lsp.next && out_channel(lsp) == channel; }
  Neighbour& neighbour(PortId link) { return neighbours[link]; }
  bool is_down(PortId link) { return neighbour(link).link_down; }

  /// Returns the message's id, or zero if the neighbour takes none.
  std::uint32_t transmit(PortId link, Message&& message);
  template <typename Body>
  std::uint32_t send(PortId link, Body&& body) {
    return transmit(link, Message{std::forward<Body>(body)});
  }
  /// Counts and reports a message that is dropped. `kind` must be a literal.
  void refuse(PortId link, std::string_view kind, std::string cause);
  /// Of the common header.
  std::uint8_t flags_for(PortId link) const;
  /// For a message that goes downstream.
  RsvpHop hop_on(PortId link) const;
  /// For one that goes upstream, which echoes how the Path named the link (RFC 2205 section 3.3, RFC 3473
  /// section 8.1.2).
  RsvpHop hop_back(const LspState& lsp) const;
  /// An error found here, on `link` if it concerns one.
  ErrorSpec error_at(std::optional<PortId> link, Error error) const;

  Resources& resources;
  const NodeConfig& config;
  RoutingTable* routes = nullptr;
  std::mt19937_64 random;
  TimePoint now;
  Outbox outbox;
  Counters counters;

  std::map<PortId, Neighbour> neighbours;
  std::vector<NodeAdjacency> node_adjacencies;
  /// As they were when the Paths that summaries stand for were sent.
  std::vector<LinkConfig> summarised_links = config.links;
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

  LspTable lsps{random()};
  CommonObjects common;
  /// A heap, soonest first. An item is stale unless it is its LSP's `queued` time.
  std::vector<std::pair<TimePoint, LspKey>> timer_queue;
  /// Odd, so that it is never zero.
  std::uint32_t last_awaited = 1;
  std::map<LspKey, Guard> guards;
  /// The protected LSPs whose traffic the switch has on the standby.
  std::unordered_set<std::string> on_standby;

  NameTable<HeadEnd> head_ends;
  std::deque<std::string> setups_waiting;
  std::size_t setups_in_flight = 0;
  std::uint32_t tunnels_made = 0;
  std::uint16_t last_lsp_id = 0;
};

}  // namespace gmpls::rsvp
