// The daemon's copy of its switch's tables, and the batches that keep the switch equal to it.
//
// Nobody is told of a label before the switch has confirmed its entry. A freed value is not used again until the
// switch has confirmed its removal and a moment has passed, so a packet in flight is dropped, not misdelivered.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>

#include "lib/base/time.h"
#include "lib/labels/label_table.h"
#include "lib/node/config.h"
#include "lib/node/switch_batch.h"

namespace gmpls {

class Forwarding : private LabelTable::Observer {
 public:
  using Waiter = std::function<void(TimePoint)>;
  static constexpr std::chrono::milliseconds hold_back{200};

  explicit Forwarding(const NodeConfig& config);

  LabelTable& table() { return table_; }
  const LabelTable& table() const { return table_; }
  void set_ingress(IngressEntry entry);
  void remove_ingress(const std::string& name);

  /// Calls `waiter` from a later `advance`, once the switch has confirmed every change made so far.
  void when_confirmed(Waiter waiter);
  /// Why the switch did not take an entry or an ingress, if it did not.
  std::optional<std::string> refusal(const EntryKey& key) const;
  std::optional<std::string> refusal(const std::string& ingress) const;

  /// The changes since the last batch, if there are any.
  std::optional<SwitchBatch> take_batch();
  /// Makes the next batch the whole table, for a switch that has just connected.
  void resend_all();
  void confirm(const SwitchConfirmation& confirmation);

  void advance(TimePoint now);
  TimePoint next_deadline() const { return held_back_.empty() ? never : held_back_.front().first; }

 private:
  struct Ingress {
    IngressEntry entry;
    std::uint64_t generation = 0;
    std::optional<std::string> refusal;
  };

  void entry_added(const Entry& entry) override;
  void entry_removed(const Entry& entry) override;
  bool has_changes() const { return open_.replace || !open_.changes.empty(); }

  SwitchBatch open_{1};
  std::uint64_t confirmed_ = 0;
  std::deque<std::pair<std::uint64_t, Waiter>> waiters_;
  std::deque<std::pair<TimePoint, EntryKey>> held_back_;
  std::map<EntryKey, std::string> refused_;
  std::unordered_map<std::string, Ingress> ingresses_;
  LabelTable table_;
};

}  // namespace gmpls
