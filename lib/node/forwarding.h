// The daemon's copy of its switch's tables, and the batches that keep the switch equal to it.
//
// Nobody is told of a label before the switch has confirmed its entry. A freed value is not used again until the
// switch has confirmed its removal and a moment has passed, so a packet in flight is dropped, not misdelivered.
// If the node upstream may not know that a value was freed, the wait is as long as its soft state can last.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>

#include "lib/base/time.h"
#include "lib/labels/label_table.h"
#include "lib/labels/name_table.h"
#include "lib/node/bypasses.h"
#include "lib/node/config.h"
#include "lib/node/cross_connects.h"
#include "lib/node/switch_batch.h"

namespace gmpls {

class Forwarding : private LabelTable::Observer {
 public:
  using Waiter = std::function<void(TimePoint)>;
  static constexpr std::chrono::milliseconds hold_back{200};

  explicit Forwarding(const NodeConfig& config);

  LabelTable& table() { return table_; }
  const LabelTable& table() const { return table_; }
  CrossConnects& cross_connects() { return cross_connects_; }
  const Spectrum& spectrum() const { return cross_connects_.spectrum(); }
  void set_ingress(IngressEntry entry);
  void remove_ingress(const std::string& name);

  const Bypasses& bypasses() const { return bypasses_; }
  /// Whether a bypass has come, gone or changed since the last call.
  bool take_bypass_change() { return std::exchange(bypasses_changed_, false); }
  using Relabelling = std::pair<Label, LabelStack>;
  /// Tells a bypass round the next node what that node would have swapped a label for. Calls are counted, and each is
  /// undone by one `forget_relabelling`.
  void relabel(const std::string& bypass, const Relabelling& relabelling);
  void forget_relabelling(const std::string& bypass, const Relabelling& relabelling);

  bool has_ingress(const std::string& name) const { return ingresses_.contains(name); }
  /// Keeps a value from being used for anything else until the state of the node upstream has expired.
  void quarantine(const EntryKey& key, TimePoint now);

  /// Keeps clear of the values that other software has in the switch. Each call lists them all.
  void avoid(std::set<Label> foreign);

  /// Takes over what the switch held when this daemon started. `sweep` later removes what no LSP has claimed.
  void inherit(const std::vector<SwitchChange>& contents);
  void claim_ingress(const std::string& name);
  /// Quarantines every value up to `highest`, which an earlier run may have given out.
  void distrust_up_to(Label highest, TimePoint now);
  void sweep(TimePoint now);
  bool has_unclaimed() const;
  /// No value above this is in use or in quarantine.
  Label highest_label() const { return highest_; }

  /// Calls `waiter` from a later `advance`, once the switch has confirmed every change made so far.
  void when_confirmed(Waiter waiter);
  /// Why the switch did not take an entry or an ingress, if it did not.
  std::optional<std::string> refusal(const EntryKey& key) const;
  std::optional<std::string> refusal(const std::string& ingress) const;

  /// The changes since the last batch. Nothing if there are none, or if the switch has yet to confirm the last batch.
  std::optional<SwitchBatch> take_batch();
  /// Makes the next batch the whole table, for a switch that has just connected.
  void resend_all();
  void confirm(const SwitchConfirmation& confirmation);

  void advance(TimePoint now);
  TimePoint next_deadline() const;
  /// Whether `advance` has a waiter to call, or news of bypasses is still to be acted on.
  bool has_work() const { return has_due_waiter() || !stale_bypasses_.empty() || bypasses_changed_; }

 private:
  struct Ingress {
    IngressEntry entry;
    std::uint64_t generation = 0;
    Boxed<std::string> refusal;
    bool unclaimed = false;
  };

  struct Quarantine {
    TimePoint until;
    /// The entry is gone, so the value becomes free when the quarantine ends.
    bool freed = false;
  };

  void entry_added(const Entry& entry) override;
  void entry_removed(const Entry& entry) override;
  bool has_changes() const { return open_.replace || !open_.changes.empty(); }

  void reclaim(const EntryKey& key);
  void end_quarantines(TimePoint now);
  bool has_due_waiter() const { return !waiters_.empty() && waiters_.front().first <= confirmed_; }
  void forget_bypass(const std::string& name);

  const NodeConfig& config_;
  SwitchBatch open_{1};
  std::uint64_t confirmed_ = 0;
  std::deque<std::pair<std::uint64_t, Waiter>> waiters_;
  std::deque<std::pair<TimePoint, EntryKey>> held_back_;
  std::map<EntryKey, std::string> refused_;
  NameTable<Ingress> ingresses_;
  std::unordered_map<EntryKey, Quarantine, LabelHash> quarantined_;
  std::deque<std::pair<TimePoint, EntryKey>> quarantine_ends_;
  Label highest_{};
  std::set<Label> foreign_;
  /// The foreign values that were free here, and have been taken out of the pool for that reason alone.
  std::set<Label> avoided_;
  LabelTable table_;
  CrossConnects cross_connects_{config_, open_.changes};
  std::vector<EntryRef> inherited_;
  Bypasses bypasses_;
  bool bypasses_changed_ = false;
  std::map<std::string, std::multiset<Relabelling>> relabellings_;
  /// Their entries lack some change of `relabellings_`.
  std::set<std::string> stale_bypasses_;
};

}  // namespace gmpls
