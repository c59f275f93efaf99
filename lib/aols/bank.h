// A switch's tables: the finite bank of correlators, and the ingress entries, which need none.
// An entry whose labels are wavelengths is a cross-connect: it takes channels and perhaps a converter instead.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>

#include "lib/labels/name_table.h"
#include "lib/node/config.h"
#include "lib/node/spectrum.h"
#include "lib/node/switch_batch.h"

namespace gmpls::aols {

struct Traffic {
  std::uint64_t packets = 0;
  std::uint64_t bytes = 0;

  void count(std::size_t size) {
    ++packets;
    bytes += size;
  }
};

class Bank {
 public:
  struct Correlator {
    Action action;
    Sharing sharing = Sharing::shared;
    Traffic traffic;
  };

  struct Ingress {
    IngressEntry entry;
    Traffic traffic;
  };

  explicit Bank(const NodeConfig& config);

  /// Hears of each ingress entry that is made, changed or removed. One of the two may be null.
  std::function<void(const IngressEntry* before, const IngressEntry* after)> on_ingress_changed;

  /// Appends to `made` the changes that took effect. An entry that stays as it was keeps its counters.
  SwitchConfirmation apply(const SwitchBatch& batch, std::vector<SwitchChange>* made = nullptr);
  /// In order.
  std::vector<EntryKey> keys() const;
  /// The changes that would fill an empty bank, in order of key and name.
  std::vector<SwitchChange> contents() const;

  Correlator* find(PortId in_link, Label label);
  Ingress* find(const std::string& name);
  const std::unordered_map<EntryKey, Correlator, LabelHash>& correlators() const { return correlators_; }
  const SortedNameTable<Ingress>& ingresses() const { return ingresses_; }
  const Spectrum& spectrum() const { return spectrum_; }

 private:
  /// True if the change altered the tables, false if they already had it, or the reason why it was refused.
  using Result = tl::expected<bool, SwitchRefusal>;

  Result change(const AddEntry& add);
  Result change(const RemoveEntry& remove);
  Result change(const IngressEntry& entry);
  Result change(const RemoveIngress& remove);
  Result cross_connect(const AddEntry& add);
  /// Replaces the cross-connect `old` with `wanted`; either may be absent. On failure, keeps `old` and says why.
  std::optional<std::string> relight(const std::optional<CrossConnect>& old, const std::optional<CrossConnect>& wanted);
  std::optional<std::string> outputs_fault(const Outputs& outputs) const;
  std::optional<std::string> lack_of_room(const EntryKey& key) const;
  std::vector<SwitchChange> removals_for(const SwitchBatch& replacement) const;

  const NodeConfig& config_;
  TableLimits limits_;
  std::unordered_map<EntryKey, Correlator, LabelHash> correlators_;
  std::map<std::optional<PortId>, std::size_t> used_;
  SortedNameTable<Ingress> ingresses_;
  Spectrum spectrum_{config_};
  std::size_t cross_connects_ = 0;
};

}  // namespace gmpls::aols
