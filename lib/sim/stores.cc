#include "lib/sim/stores.h"

namespace gmpls::sim {

std::optional<std::string> NodeStore::commit(const control::NodeChanges& changes) {
  if (fault) {
    return fault;
  }
  for (const control::StoredIngress& ingress : changes.put.ingresses) {
    ingresses_[ingress.spec.name] = ingress;
  }
  for (const std::string& name : changes.put.deleted) {
    ingresses_[name].reset();
  }
  for (const std::string& name : changes.erased_names) {
    ingresses_.erase(name);
  }
  for (const control::StoredHop& hop : changes.put.hops) {
    hops_[hop.hop.key] = hop;
  }
  for (const control::PushedKey& key : changes.erased_hops) {
    hops_.erase(key);
  }
  highest_label_ = changes.put.highest_label ? changes.put.highest_label : highest_label_;
  return std::nullopt;
}

control::NodeMemory NodeStore::load() const {
  control::NodeMemory memory{.highest_label = highest_label_};
  for (const auto& [name, ingress] : ingresses_) {
    if (ingress) {
      memory.ingresses.push_back(*ingress);
    } else {
      memory.deleted.push_back(name);
    }
  }
  for (const auto& [key, hop] : hops_) {
    memory.hops.push_back(hop);
  }
  return memory;
}

PceStore::PceStore(pce::Memory memory)
    : debts_(std::move(memory.debts)),
      last_instance_(memory.last_instance),
      drained_(std::move(memory.drained)),
      events_(std::move(memory.events)) {
  for (const NodeConfig& node : memory.nodes) {
    nodes_[node.name] = node;
  }
  for (const pce::StoredLsp& lsp : memory.lsps) {
    lsps_[lsp.request.name] = lsp;
  }
}

std::optional<std::string> PceStore::commit(const pce::Changes& changes) {
  if (fault) {
    return fault;
  }
  for (const NodeConfig* node : changes.nodes) {
    nodes_[node->name] = *node;
  }
  for (const pce::Record* record : changes.lsps) {
    lsps_[record->request.name] = pce::stored_form(*record);
  }
  for (const auto& [number, debt] : changes.debts) {
    debts_[number] = *debt;
  }
  for (const std::uint64_t number : changes.paid_debts) {
    debts_.erase(number);
  }
  for (const std::string& name : changes.forgotten_nodes) {
    nodes_.erase(name);
  }
  for (const auto& [number, event] : changes.events) {
    events_[number] = *event;
  }
  while (events_.size() > pce::max_events) {
    events_.erase(events_.begin());
  }
  last_instance_ = changes.last_instance;
  drained_ = changes.drained;
  for (const std::string& name : changes.erased_lsps) {
    lsps_.erase(name);
  }
  return std::nullopt;
}

pce::Memory PceStore::load() const {
  pce::Memory memory{.debts = debts_, .last_instance = last_instance_, .drained = drained_, .events = events_};
  for (const auto& [name, node] : nodes_) {
    memory.nodes.push_back(node);
  }
  for (const auto& [name, lsp] : lsps_) {
    memory.lsps.push_back(lsp);
  }
  return memory;
}

}  // namespace gmpls::sim
