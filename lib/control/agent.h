// A node's whole control plane, without its I/O. The Agent owns the node's labels and bandwidth (Resources), the RSVP
// engine, and the LSPs that the PCE installs directly (pushed_lsps.h). The rest of this library is what nodes and the
// PCE share: their protocol (protocol.h), users' requests (request.h) and failures (failure.h).
//
// At the start the agent waits for its switch to connect and list its entries. It takes those over, restores the LSPs
// in its store, and only then handles RSVP. When the PCE connects, the agent registers: it sends its config, the state
// of its links and every LSP that it holds. The PCE then sends commands, such as "signal this LSP" or "install this
// entry", and the agent reports changes. With no PCE, users can ask the node itself (local_requests.h).
//
// It keeps these true:
// - A restart of the daemon disturbs no entry in the switch.
// - A command is answered only when its effect is both in the switch and in the store.
// - Every command is safe to repeat, so neither side needs to know what was lost when a connection broke.
//
// After any input, the driver calls `advance`, and then sends what the engine's outbox, `take_batch` and `take_reports`
// hold.
#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <set>

#include "lib/control/pushed_lsps.h"
#include "lib/rsvp/engine/engine.h"

namespace gmpls::control {

class Agent {
 public:
  using OnReply = std::function<void(Reply)>;

  /// `memory` is what `store` held at the start. `seed` must rise from one run to the next.
  Agent(NodeConfig config, NodeStore& store, NodeMemory memory, std::uint64_t seed);

  /// For wavelength LSPs. Call it before the switch connects. `registry` must outlive the agent.
  void use_preferences(const PreferenceRegistry* registry) { resources_.preferences = registry; }
  void switch_connected(const std::vector<SwitchChange>& contents, TimePoint now);
  void switch_lost();
  void switch_confirmed(const SwitchConfirmation& confirmation) { resources_.forwarding.confirm(confirmation); }
  /// The values in this node's range that other software has in the switch.
  void foreign_labels_changed(std::set<Label> labels) { resources_.forwarding.avoid(std::move(labels)); }

  void link_changed(PortId port, LinkState state, TimePoint now);
  void selection_changed(const Selection& selection, TimePoint now);

  void pce_connected();
  void pce_lost();
  void receive(Command command, TimePoint now);

  /// For a user who asks the node itself. With `tell_pce`, the deletion is remembered until the PCE has heard of it.
  void set_lsp(LspSpec spec, TimePoint now, OnReply done);
  void delete_lsp(const std::string& name, bool tell_pce, TimePoint now, OnReply done);
  InstanceId new_instance_id() { return ++last_instance_ | made_by_ingress; }
  /// The new config must have the same rules and label limits. A link that it no longer has is treated as failed.
  void reconfigure(NodeConfig config);

  void advance(TimePoint now);
  TimePoint next_deadline() const;
  std::optional<SwitchBatch> take_batch();
  std::deque<Report> take_reports() { return std::exchange(reports_, {}); }

  /// The time that was given to the latest `advance`.
  TimePoint now() const { return now_; }
  /// Whether packets may be given to the engine.
  bool started() const { return started_; }
  bool has_switch() const { return has_switch_; }
  rsvp::Engine& engine() { return engine_; }
  const rsvp::Engine& engine() const { return engine_; }
  const Resources& resources() const { return resources_; }
  const NodeConfig& config() const { return resources_.config; }
  const PushedLsps& pushed() const { return pushed_; }
  LinkState link_state(PortId port) const { return links_.at(port); }
  /// The status of an LSP that starts here, signalled or pushed. Of a pushed one, the node knows only the first hops.
  std::optional<LspStatus> status(const std::string& name) const;
  std::vector<std::string> names() const;
  const std::optional<std::string>& store_fault() const { return store_fault_; }

 private:
  struct Finished {
    OnReply done;
    Reply reply;
    /// The command created something, so it fails if the store cannot be written.
    bool adds = false;
  };

  void execute(Command::Body body, TimePoint now, OnReply done);
  void push_hop(const PushHop& hop, OnReply done);
  void remove_lsp(const std::string& name, TimePoint now, OnReply done);
  bool has_way_round(const Output& output) const;
  void amend_lsp(LspSpec spec, TimePoint now, OnReply done);
  void remove_signalled(const RemoveSignalled& command, TimePoint now);
  void remove_unreported(TimePoint now);
  void finish_when_confirmed(OnReply done);
  rsvp::OnOutcome finisher(OnReply done);
  void report_spectrum();
  void report_lsp(LspStatus status);
  void restore(TimePoint now);
  void register_with_pce();
  void report(Report item);
  void save(TimePoint now);

  Resources resources_;
  rsvp::Engine engine_;
  PushedLsps pushed_;
  NodeStore& store_;
  NodeMemory memory_;
  std::map<PortId, LinkState> links_;
  TimePoint now_;
  InstanceId last_instance_;
  bool started_ = false;
  bool has_switch_ = false;
  bool has_pce_ = false;

  std::deque<Report> reports_;
  SpectrumReport reported_spectrum_;
  SetMaintenance maintenance_;
  /// When to repeat the reroute requests of a drain: a head end may have missed one, or set up another LSP since.
  TimePoint next_reminder_ = never;
  std::deque<Finished> finished_;
  /// LSPs to remove, by ingress and name. Finding one means a scan of every session, so one scan serves them all.
  std::set<std::pair<Ipv4, std::string>> unreported_;

  std::set<std::string> deleted_;
  std::set<std::string> unsaved_names_;
  Label saved_highest_{};
  std::optional<std::string> store_fault_;
  TimePoint next_save_ = never;
};

}  // namespace gmpls::control
