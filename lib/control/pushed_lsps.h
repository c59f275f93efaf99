#pragma once

#include <map>
#include <set>

#include "lib/control/node_store.h"
#include "lib/node/resources.h"

namespace gmpls::control {

/// A node's parts of the LSPs that the PCE installs directly. They hold labels and bandwidth as signalled ones do.
class PushedLsps {
 public:
  struct Part {
    PushHop hop;
    std::vector<BandwidthHold> bandwidth;
    Binding binding;
  };

  explicit PushedLsps(Resources& resources) : resources_(resources) {}

  /// Installs one hop, and returns the stack that the previous hop must send. `recovered` is its label before a
  /// restart.
  tl::expected<LabelStack, Fault> push(const PushHop& hop, std::optional<Label> recovered = std::nullopt);
  /// Why the switch did not take the part, if it did not.
  std::optional<Fault> refusal(const PushedKey& key) const;
  /// Changes an instance in place. False unless it starts here and is the LSP's newest.
  bool amend(const LspSpec& spec);
  void remove(const RemovePushed& command, TimePoint now);
  /// Removes every instance's part at the ingress.
  void remove_ingress(const std::string& name);

  /// The newest instance of an LSP that starts here.
  const Part* ingress(const std::string& name) const;
  const std::map<PushedKey, Part>& parts() const { return parts_; }

  /// Keeps the label of a removed hop out of use, until a RemovePushed comes that does not ask to withhold it.
  void withhold(StoredHop hop, TimePoint now);
  const std::map<PushedKey, StoredHop>& withheld() const { return withheld_; }
  void advance(TimePoint now);
  TimePoint next_deadline() const { return withheld_.empty() ? never : next_renewal_; }

  /// Adds what has changed since `saved` was last called.
  void unsaved(NodeChanges& changes) const;
  bool has_unsaved() const { return !unsaved_.empty(); }
  void saved() { unsaved_.clear(); }

 private:
  template <typename Doomed>
  void remove_if(const std::string& name, Doomed doomed);
  BandwidthHold* partner(const PushedKey& key, PortId port);
  std::optional<Fault> check(const PushHop& hop) const;
  void quarantine(const StoredHop& stored, TimePoint now);
  void program_ingress(const std::string& name);

  Resources& resources_;
  std::map<PushedKey, Part> parts_;
  std::map<PushedKey, StoredHop> withheld_;
  TimePoint next_renewal_;
  std::set<PushedKey> unsaved_;
};

}  // namespace gmpls::control
