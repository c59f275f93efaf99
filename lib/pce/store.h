// What the PCE must remember through a restart. The phase of an instance is not stored: after a restart, the PCE learns
// it from the ingress.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "lib/control/protocol.h"
#include "lib/pce/record.h"

namespace gmpls::pce {

struct StoredLsp {
  Request request;
  /// The instances that nodes may hold, oldest first.
  std::vector<LspSpec> instances;
  /// What the request is being changed to.
  std::optional<Request> wanted;
  std::optional<Home> home;
  bool deleting = false;
  std::uint64_t origin = 0;
};

StoredLsp stored_form(const Record& record);

/// A command by which a node must drop its part of an instance.
struct Debt {  // NOLINT(bugprone-exception-escape): assigning its variant only moves.
  struct Sequel {
    std::string node;
    control::Command::Body command;
  };

  std::string node;
  control::Command::Body command;
  /// Set if the node is the instance's ingress. Until it has paid, the PCE ignores its reports of that instance.
  std::optional<std::pair<std::string, InstanceId>> disowned;
  /// Commands for other nodes, which may be sent only after this one has been carried out.
  std::vector<Sequel> sequels;
};

/// What can be drained: a node, or all the links between two.
struct Resource {
  static Resource link(const std::string& one, const std::string& other) {
    return {std::min(one, other), std::max(one, other)};
  }
  bool is_node() const { return other.empty(); }
  auto operator<=>(const Resource&) const = default;

  std::string one;
  std::string other;
};

inline std::string to_string(const Resource& resource) {
  return resource.is_node() ? resource.one : resource.one + "-" + resource.other;
}

struct NetworkEvent {
  TimePoint time;
  /// An LSP, a node or a link.
  std::string subject;
  std::string text;
  bool of_lsp = false;
};

/// How many of the latest events are kept.
inline constexpr std::size_t max_events = 1000;

struct Memory {
  std::vector<NodeConfig> nodes;
  std::vector<StoredLsp> lsps;
  /// By their numbers.
  std::map<std::uint64_t, Debt> debts;
  InstanceId last_instance = 0;
  std::set<Resource> drained;
  /// By their numbers, which count from 1.
  std::map<std::uint64_t, NetworkEvent> events;
};

struct Changes {
  std::vector<const NodeConfig*> nodes;
  std::vector<const Record*> lsps;
  std::vector<std::string> erased_lsps;
  std::vector<std::pair<std::uint64_t, const Debt*>> debts;
  std::vector<std::uint64_t> paid_debts;
  InstanceId last_instance = 0;
  std::vector<std::string> forgotten_nodes;
  /// The whole set, not only what has changed.
  std::set<Resource> drained;
  /// The events are a ring: each overwrites the one that is `max_events` older.
  std::vector<std::pair<std::uint64_t, const NetworkEvent*>> events;
};

class Store {
 public:
  virtual ~Store() = default;
  /// Writes all the changes durably, or none. Returns the cause if it failed.
  virtual std::optional<std::string> commit(const Changes& changes) = 0;
};

}  // namespace gmpls::pce
