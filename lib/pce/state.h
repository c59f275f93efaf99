// The PCE's state. Each procedure has a file of its own, of functions over this.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <unordered_map>

#include "lib/base/event_log.h"
#include "lib/control/protocol.h"
#include "lib/pce/store.h"
#include "lib/pce/topology.h"
#include "lib/plan/occupancy.h"
#include "lib/plan/registry.h"

namespace gmpls::pce {

/// Gets the cause if the request failed. It must not call back into the controller.
using Done = std::function<void(const std::optional<std::string>& failure)>;

struct Settings {
  /// Places single LSPs, and plans for those who name no method.
  std::string method;
  /// Ordinary routers, which never register. LSPs may cross or end at them, with one label.
  std::vector<NodeConfig> routers;
};

struct Record : StoredLsp {
  /// What `spec` and `next` hold. Each is given up only when the nodes have let go of it.
  Occupancy::Placement placement;
  Occupancy::Placement next_placement;

  /// Why it carries nothing. If it is also installed, what is left of it must be cleared.
  std::optional<std::string> trouble;
  /// Its ingress has moved the traffic to `next`, so there is no way back to `spec`.
  bool next_carries = false;
  /// The latest version that the ingress reports as down, and why.
  std::optional<std::pair<std::uint32_t, Fault>> reported_down;
  /// Its ingress has reported it since the PCE started.
  bool confirmed = false;
  /// It has been up or acknowledged, so a failure leaves it down and does not forget it.
  bool kept = false;
  /// Commands for it are under way, so it must not be erased.
  bool busy = false;
  /// The store lacks a change that nodes must not hear of first.
  bool unstored = false;
  /// Pre-empted LSPs that must be cleared before `next` is set up.
  std::uint32_t blockers = 0;
  std::optional<std::string> pre_empted_by;
  std::uint32_t last_version = 0;
  std::uint32_t failures = 0;
  TimePoint retry_after;
  std::vector<rsvp::LspKey> torn;
  /// Told when the change is stored, and when it is in the switches.
  std::vector<Done> on_stored;
  std::vector<Done> on_done;
  EventLog events;

  bool is_up() const { return installed && confirmed && !trouble && !deleting; }
};

/// Nothing comes if the node was lost first.
using OnReply = std::function<void(std::optional<control::Reply>)>;

struct Peer {
  NodeConfig config;
  bool router = false;
  bool registering = false;
  bool ready = false;
  std::string absence = "it has not registered";
  std::map<LinkId, LinkState> links;
  std::map<std::uint64_t, OnReply> pending;
  std::deque<control::Command> outbox;
  /// What it has reported while registering.
  std::set<std::string> reported_lsps;
  std::set<std::pair<std::string, std::uint32_t>> reported_hops;
  /// Pushed entries of unknown LSPs, whose ingress may yet vouch for them.
  std::vector<control::PushedReport> strays;
};

struct NetworkEvent {
  TimePoint time;
  /// An LSP, a node or a link.
  std::string subject;
  std::string text;
  bool of_lsp = false;
};

struct State {
  static constexpr std::size_t max_events = 1000;

  State(const Registry& methods, Settings given, Store& request_store)
      : registry(methods), settings(std::move(given)), store(request_store) {}

  const Network& network() const { return topology->network(); }
  const Peer& peer(NodeId node) const { return *peers_by_id[node]; }
  Record* find(std::string_view name);
  bool is_ready(const std::string& node) const;
  /// Why a node cannot take commands.
  std::string absence(const std::string& node) const;
  /// The worse of what its two ends report.
  LinkState link_state(LinkId link) const;
  /// The fibres that are down, or touch a node that cannot take commands.
  std::vector<LinkId> unusable() const;

  void send(const std::string& node, control::Command::Body body, OnReply on_reply);
  void log(const std::string& subject, std::string text);
  void log(Record& record, std::string text);
  /// Has the record stored and driven at the next `advance`.
  void touch(const Record& record) { dirty.push_back(record.spec.name); }
  /// Has it driven only.
  void wake(const Record& record) { runnable.push_back(record.spec.name); }

  const Registry& registry;
  Settings settings;
  Store& store;
  TimePoint now;

  std::map<std::string, Peer> peers;
  std::shared_ptr<const Topology> topology;
  /// By the ids of `topology`.
  IdVector<NodeId, const Peer*> peers_by_id;
  bool topology_stale = false;
  std::unique_ptr<Occupancy> occupancy;
  std::map<std::string, Record, std::less<>> records;

  std::vector<std::string> dirty;
  std::set<std::string> dirty_nodes;
  /// Told of a deletion once the store has forgotten the LSP.
  std::vector<Done> on_erased;
  std::optional<std::string> store_fault;
  std::vector<std::string> runnable;
  std::multimap<TimePoint, std::function<void()>> timers;
  std::uint64_t last_command = 0;
  /// Plans of which some LSPs are not booked yet.
  std::size_t plans_under_way = 0;

  /// The LSPs that are down and hold nothing.
  std::set<std::string> waiting;
  /// Installed LSPs that the books have no room for, or no route for, as yet.
  std::set<std::string> unbooked;
  /// Broken LSPs whose resources are on their way back. Rerouting waits for them, so that priority decides.
  std::size_t clearing = 0;
  TimePoint next_retry = never;
  TimePoint earliest_retry;

  std::deque<NetworkEvent> events;
  std::uint64_t events_logged = 0;
};

}  // namespace gmpls::pce
