#pragma once

#include "daemon/common/database.h"
#include "lib/control/node_store.h"

namespace gmpls {

/// A node's store, in SQLite. Each member but `commit` throws if the file cannot be used.
class NodeDatabase : public control::NodeStore {
 public:
  NodeDatabase(const std::string& path, const std::string& node) : database_(path, "the node " + node) {}

  control::NodeMemory load();
  std::optional<std::string> commit(const control::NodeChanges& changes) override;
  std::string snapshot() { return database_.snapshot(); }

 private:
  Database database_;
};

}  // namespace gmpls
