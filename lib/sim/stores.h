// Stores that outlive a simulated restart.
#pragma once

#include <map>

#include "lib/control/node_store.h"
#include "lib/pce/store.h"

namespace gmpls::sim {

class NodeStore : public control::NodeStore {
 public:
  std::optional<std::string> commit(const control::NodeChanges& changes) override;
  control::NodeMemory load() const;
  bool empty() const { return ingresses_.empty() && hops_.empty(); }

  /// While set, each commit fails with it.
  std::optional<std::string> fault;

 private:
  /// An empty value records that the LSP was deleted.
  std::map<std::string, std::optional<control::StoredIngress>> ingresses_;
  std::map<control::PushedKey, control::StoredHop> hops_;
  std::optional<Label> highest_label_;
};

class PceStore : public pce::Store {
 public:
  PceStore() = default;
  explicit PceStore(pce::Memory memory);

  std::optional<std::string> commit(const pce::Changes& changes) override;
  pce::Memory load() const;
  bool empty() const { return lsps_.empty() && debts_.empty(); }

  std::optional<std::string> fault;

 private:
  std::map<std::string, NodeConfig> nodes_;
  std::map<std::string, pce::StoredLsp> lsps_;
  std::map<std::uint64_t, pce::Debt> debts_;
  InstanceId last_instance_ = 0;
  std::set<pce::Resource> drained_;
  std::map<std::uint64_t, pce::NetworkEvent> events_;
};

}  // namespace gmpls::sim
