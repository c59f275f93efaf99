// The kernel's routing table, for the RSVP engine.
//
// The kernel is asked for one address at a time, so the size of its table costs nothing. The answers are kept, and
// asked for again when a route changes.
#pragma once

#include "daemon/common/log.h"
#include "daemon/host/ip_tables.h"
#include "lib/node/routing_table.h"

namespace gmpls::host {

class KernelRoutes : public RoutingTable {
 public:
  /// `config` must outlive it. `changed` runs when an answer that was given may no longer hold.
  KernelRoutes(Loop& loop, const NodeConfig& config, Task changed);

  std::vector<PortId> links_towards(Ipv4 address) override;
  /// For when the config's links have changed, and so a route may lead to a new neighbour.
  void links_changed();

 private:
  struct Answer {
    std::vector<Ipv4> next_hops;
    /// The version of the table that gave it.
    std::uint64_t version = 0;
  };

  void table_changed();
  void update(Ipv4 address, Answer& answer);
  void review();

  Loop& loop_;
  const NodeConfig& config_;
  Task changed_;
  std::map<Ipv4, Answer> answers_;
  std::uint64_t version_ = 1;
  /// Some answer has changed since `changed_` last ran.
  bool outdated_ = false;
  Alarm review_;
  /// Created at the first look-up, so that a node whose LSPs all have strict routes is never woken by route changes.
  std::optional<TableWatch> watch_;
  log::Throttle log_;
};

}  // namespace gmpls::host
