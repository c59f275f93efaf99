// What the PCE must remember through a restart. It does not store how far an instance has got: its ingress tells.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lib/control/protocol.h"
#include "lib/pce/record.h"

namespace gmpls::pce {

struct StoredLsp {
  Request request;
  /// Those that nodes may hold, oldest first.
  std::vector<LspSpec> instances;
  /// What the request is being changed to.
  std::optional<Request> wanted;
  std::optional<Home> home;
  bool deleting = false;
  std::uint64_t origin = 0;
};

StoredLsp stored_form(const Record& record);

/// A command by which a node must drop its part of an instance.
struct Debt {
  struct Sequel {
    std::string node;
    control::Command::Body command;
  };

  std::string node;
  control::Command::Body command;
  /// Set if the node is the instance's ingress, whose reports of it then mean nothing.
  std::optional<std::pair<std::string, InstanceId>> disowned;
  /// What other nodes owe once this is paid.
  std::vector<Sequel> sequels;
};

struct Memory {
  std::vector<NodeConfig> nodes;
  std::vector<StoredLsp> lsps;
  /// By their numbers.
  std::map<std::uint64_t, Debt> debts;
  InstanceId last_instance = 0;
};

struct Changes {
  std::vector<const NodeConfig*> nodes;
  std::vector<const Record*> lsps;
  std::vector<std::string> erased_lsps;
  std::vector<std::pair<std::uint64_t, const Debt*>> debts;
  std::vector<std::uint64_t> paid_debts;
  InstanceId last_instance = 0;
};

class Store {
 public:
  virtual ~Store() = default;
  /// All of it or nothing, durably. Returns the cause if it failed.
  virtual std::optional<std::string> commit(const Changes& changes) = 0;
};

}  // namespace gmpls::pce
