// What the PCE must remember through a restart.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lib/base/boxed.h"
#include "lib/node/config.h"
#include "lib/node/lsp_spec.h"

namespace gmpls::pce {

struct StoredLsp {
  /// The request, with its latest route.
  LspSpec spec;
  /// `spec` is in the network, or may be.
  bool installed = false;
  /// A version that is being set up. It is stored before any node hears of it.
  Boxed<LspSpec> next;
  bool deleting = false;
  /// A digest of the demands that it was planned from, by which a repeat of them is known. Zero if it has its own name.
  std::uint64_t origin = 0;
};

struct Memory {
  std::vector<NodeConfig> nodes;
  std::vector<StoredLsp> lsps;
};

struct Changes {
  std::vector<const NodeConfig*> nodes;
  std::vector<const StoredLsp*> lsps;
  std::vector<std::string> erased_lsps;
};

class Store {
 public:
  virtual ~Store() = default;
  /// All of it or nothing, durably. Returns the cause if it failed.
  virtual std::optional<std::string> commit(const Changes& changes) = 0;
};

}  // namespace gmpls::pce
