// What a node must remember through a restart. Transit RSVP state is not here: neighbours give it back.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lib/control/protocol.h"

namespace gmpls::control {

/// A signalled LSP that starts here.
struct StoredIngress {
  LspSpec spec;
  rsvp::LspKey key;
};

struct StoredHop {
  PushHop hop;
  std::optional<Label> label;
  /// The hop is gone, but for its claim on the label. See RemovePushed.
  bool withheld = false;
};

struct NodeMemory {
  std::vector<StoredIngress> ingresses;
  std::vector<StoredHop> hops;
  /// As in DeletedReport.
  std::vector<std::string> deleted;
  /// No label above this has been given out.
  std::optional<Label> highest_label;
};

struct NodeChanges {
  NodeMemory put;
  /// Names that have neither a StoredIngress nor a note of deletion any more.
  std::vector<std::string> erased_names;
  std::vector<PushedKey> erased_hops;
};

class NodeStore {
 public:
  virtual ~NodeStore() = default;
  /// All of it or nothing, durably. Returns the cause if it failed. A name's ingress and deletion replace each other.
  virtual std::optional<std::string> commit(const NodeChanges& changes) = 0;
};

}  // namespace gmpls::control
