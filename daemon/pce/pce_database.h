#pragma once

#include "daemon/common/database.h"
#include "lib/pce/store.h"

namespace gmpls {

/// The PCE's store, in SQLite. Each member but `commit` throws if the file cannot be used.
class PceDatabase : public pce::Store {
 public:
  explicit PceDatabase(const std::string& path) : database_(path, "a PCE") {}

  pce::Memory load();
  std::optional<std::string> commit(const pce::Changes& changes) override;
  std::string snapshot() { return database_.snapshot(); }

 private:
  Database database_;
};

}  // namespace gmpls
