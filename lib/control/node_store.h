// What a node must remember through a restart. Transit RSVP state is not stored: neighbours send it again.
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
  /// The hop has been removed, but its label may not be reused yet. See RemovePushed.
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
  /// Names whose StoredIngress, or whose entry in NodeMemory::deleted, is to be erased.
  std::vector<std::string> erased_names;
  std::vector<PushedKey> erased_hops;
};

class NodeStore {
 public:
  virtual ~NodeStore() = default;
  /// Writes all the changes durably, or none. Returns the cause if it failed. A name has one row, so storing its
  /// ingress overwrites its note of deletion, and the reverse.
  virtual std::optional<std::string> commit(const NodeChanges& changes) = 0;
};

}  // namespace gmpls::control
