// Forwarding by the MPLS tables of the Linux kernel.
//
// The bank (lib/aols/bank.h) holds the entries that the daemon has asked for. The routes that the kernel should have
// follow from those, from which links are up, and from which protected LSPs are on their standby. Each event, such as a
// batch from the daemon, a cut, or someone removing one of our routes, only marks the routes that it may affect.
// `reconcile` then makes the kernel agree. Nothing is removed when the process ends, so forwarding goes on.
#pragma once

#include "daemon/common/log.h"
#include "daemon/kernel/journal.h"
#include "daemon/kernel/messenger.h"

namespace gmpls::kernel {

class KernelPlane : public ForwardingPlane {
 public:
  /// Adopts what an earlier run has left in the kernel. Throws, with the remedy, if the kernel cannot be used.
  KernelPlane(Loop& loop, const NodeFile& file, Task wake);

  const aols::Bank& bank() const override { return bank_; }
  const aols::Selector& selector() const override { return selector_; }
  PlaneNews standing() const override;
  std::unique_ptr<TableCursor> read_tables() override;
  PlaneReading read_ports() override;
  SwitchConfirmation apply(SwitchBatch batch, std::vector<SwitchChange>* made) override;
  void send_signalling(const Tunnelled& message) override;
  void trace(const std::string& lsp, bool each_hop, aols::Tracer::OnTrace done) override;
  void set_cut(PortId link, bool cut) override { ports_.set_device_up(link, !cut); }
  void prepare(const NodeFile& next) override;
  void reconfigure() override;
  PlaneNews advance(TimePoint now) override;
  TimePoint next_deadline() const override;

 private:
  struct Refused {
    Tables::Refusals<Label> labels;
    Tables::Refusals<BoundPrefix> prefixes;
  };

  void adopt();
  void ingress_changed(const IngressEntry* before, const IngressEntry* after);
  /// Removes from the batch, and refuses, the changes that no Linux kernel supports.
  std::vector<SwitchRefusal> screen(SwitchBatch& batch) const;
  /// Takes out of the bank, and out of `made`, the new entries that the kernel has refused.
  void withdraw(const Refused& refused, std::vector<SwitchChange>& made, std::vector<SwitchRefusal>& refusals);
  void record(const std::vector<SwitchChange>& changes, const std::vector<Selection>& selections);

  /// The output itself or, while its link is dark, its backup.
  Output in_force(const Output& usual) const;
  std::optional<Hop> hop_of(const Output& output) const;
  std::optional<Hop> wanted_for(Label label) const;
  std::optional<Action> action_of(const Hop& hop) const;
  const IngressEntry* entry_for(const std::string& lsp) const;
  std::map<BoundPrefix, PrefixRoute> wanted_prefixes() const;

  void follow_ports();
  void follow_tables();
  void mark_labels_leaving_by(const std::set<PortId>& links);
  void restore_settings();
  Refused reconcile();

  const NodeFile& file_;
  const NodeConfig& config_ = file_.node;
  Task wake_;
  Ports ports_;
  Tables tables_;
  Messenger messenger_;
  Journal journal_;
  PlaneNews news_;
  aols::Bank bank_{config_};
  aols::Selector selector_{messenger_.side_channel().alarms(), news_.selections};
  Bypasses bypasses_;

  /// What `reconcile` must check.
  std::vector<Label> stale_labels_;
  std::set<PortId> stale_links_;
  bool stale_prefixes_ = true;
  bool stale_settings_ = true;
  /// What the kernel has refused, and when that is tried again.
  std::vector<Label> refused_labels_;
  TimePoint next_retry_ = never;
  /// Until the daemon's first batch, our routes that are not in the bank are kept: they may still be carrying traffic.
  bool keeps_strays_ = true;
  /// The ingress entries that the present batch has added.
  std::set<std::string> new_ingresses_;
  std::set<Label> foreign_;
  log::Throttle log_;
};

}  // namespace gmpls::kernel
