// A whole network in one process, in virtual time. It runs the same agents, RSVP engines, switches and PCE controller
// as the daemons do, and replaces only their sockets, disks and clock. The protocol tests, the fault simulation and
// `whatif` (whatif.h, on a copy of a network made by replica.h) all run on it. traffic.h is the separate, lighter
// simulator of blocking under random requests.
//
// A Cluster is a queue of timed events. Each simulated process gets a turn when it has input or reaches its next
// deadline, and what it sends becomes further events. Time jumps from one event to the next, so nothing sleeps.
//
// Faults behave as they do in real processes:
// - RSVP travels as bytes, and may be lost, repeated or reordered.
// - The streams to switches and to the PCE keep their order, and lose what is in transit when either end dies.
// - A killed process loses all but its store (stores.h).
// - A frozen process does nothing, and its input waits until it thaws.
//
// The same seed always gives the same run.
#pragma once

#include <random>

#include "lib/aols/switch.h"
#include "lib/control/agent.h"
#include "lib/pce/controller.h"
#include "lib/sim/stores.h"

namespace gmpls::sim {

enum class Part : std::uint8_t { daemon, optical_switch };

/// How the simulated network treats messages. A test may change these at any time.
struct Conditions {
  Duration link_delay = std::chrono::milliseconds(1);
  /// An RSVP datagram takes up to this much longer.
  Duration jitter{};
  Duration stream_delay = std::chrono::microseconds(200);
  double loss = 0;
  double duplication = 0;

  /// Sees each RSVP datagram that a node sends, and says whether it is to travel.
  std::function<bool(NodeId from, const rsvp::Datagram&)> on_datagram;
  /// The same for each report to the PCE.
  std::function<bool(NodeId from, const control::Report&)> on_report;
  /// May alter a batch on its way to a switch.
  std::function<void(NodeId, SwitchBatch&)> on_batch;
  /// After a switch's tables have changed.
  std::function<void()> on_tables_changed;
};

class Cluster {
 public:
  /// Starts every switch and daemon, but not the PCE.
  Cluster(std::vector<NodeConfig> configs, std::uint64_t seed);

  Conditions conditions;

  TimePoint now() const { return now_; }
  void run_for(Duration duration);
  /// False if `done` is still not true after `limit`.
  bool run_until(const std::function<bool()>& done, Duration limit);

  /// `registry` must outlive the cluster.
  void start_pce(const Registry& registry, pce::Settings settings);
  void kill_pce();
  /// For wavelength LSPs. `registry` must outlive the cluster.
  void use_preferences(const PreferenceRegistry& registry);
  void start_daemon(NodeId id);
  void kill_daemon(NodeId id);
  void start_switch(NodeId id);
  void kill_switch(NodeId id);
  /// Kills the daemon and the switch without closing their connections, so others find out only by timeouts.
  void power_off(NodeId id);
  /// Does nothing to a process that is dead.
  void freeze(NodeId id, Part part, bool frozen);
  void freeze_pce(bool frozen);
  /// As SIGHUP does. The daemon must be working.
  void reconfigure(NodeId id, NodeConfig config);
  /// Both fibres of a node's link, as far as the switches at its ends are running.
  void set_cut(NodeId id, PortId link, bool cut);

  IdRange<NodeId> node_ids() const { return IdRange<NodeId>(nodes_.size()); }
  const NodeConfig& config(NodeId id) const { return nodes_[id]->config; }
  /// Neither dead nor frozen.
  bool is_working(NodeId id, Part part) const;
  bool is_pce_working() const { return pce_ && !pce_process_.frozen; }
  /// For reading. Each is null while it is dead.
  const control::Agent* agent(NodeId id) const { return nodes_[id]->agent.get(); }
  const aols::Switch* optical_switch(NodeId id) const { return nodes_[id]->optical.get(); }
  const pce::State* pce() const { return pce_ ? &pce_->state() : nullptr; }
  /// For giving the agent or the PCE a request. It gets a turn afterwards.
  control::Agent& ask(NodeId id);
  pce::State& ask_pce();
  NodeStore& store(NodeId id) { return nodes_[id]->store; }
  PceStore& pce_store() { return pce_store_; }

  /// Forwards a packet along an LSP without advancing time, and returns the nodes that deliver it.
  std::vector<NodeId> send(NodeId ingress, const std::string& lsp);

 private:
  /// A simulated process. It gets a turn when it has input, and at its next deadline.
  struct Process {
    /// Incremented when it dies, so that messages sent to the old process do not reach the restarted one.
    std::uint64_t life = 0;
    TimePoint next_turn = never;
    bool frozen = false;
    std::vector<std::function<void()>> held;
  };

  struct Node {
    NodeConfig config;
    std::map<PortId, std::pair<NodeId, PortId>> far_ends;
    NodeStore store;
    std::unique_ptr<control::Agent> agent;
    std::unique_ptr<aols::Switch> optical;
    Process daemon;
    Process switch_process;
    bool attached_to_switch = false;
    bool attached_to_pce = false;
    /// The life of the daemon whose stream the PCE writes to.
    std::uint64_t life_at_pce = 0;
  };

  void at(TimePoint time, std::function<void()> action);
  /// Runs `action` at `to` as if it were a message on the stream between the two processes.
  void stream(const Process& from, Process& to, std::function<void()> action);
  /// Runs `action` now or, if the process is frozen, when it thaws.
  static void give(Process& to, std::function<void()> action);
  static void set_frozen(Process& process, bool frozen);
  void send_reports(NodeId id);
  void plan_turn(Process& process, TimePoint time, std::function<void()> turn);
  void turn_daemon(NodeId id, TimePoint time);
  void turn_switch(NodeId id, TimePoint time);
  void turn_pce(TimePoint time);
  void run_daemon(NodeId id);
  void tell_daemon(NodeId id, const aols::Switch::Outbox& news);
  void carry(NodeId from, rsvp::Datagram datagram);
  void attach_to_switch(NodeId id);
  void attach_to_pce(NodeId id);
  bool chance(double probability);

  IdVector<NodeId, std::unique_ptr<Node>> nodes_;
  std::map<std::string, NodeId> ids_;
  const PreferenceRegistry* preferences_ = nullptr;
  PceStore pce_store_;
  std::unique_ptr<pce::Controller> pce_;
  Process pce_process_;
  std::mt19937_64 random_;
  TimePoint now_;
  std::uint64_t daemons_started_ = 0;
  /// Events of equal time run in the order in which they were added.
  std::multimap<TimePoint, std::function<void()>> events_;
};

}  // namespace gmpls::sim
