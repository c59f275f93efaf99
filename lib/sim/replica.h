// A copy of a network that can be started, broken and thrown away any number of times, with the real PCE and engines.
#pragma once

#include "lib/sim/cluster.h"

namespace gmpls::sim {

/// It holds nothing of the network that it was taken from.
struct Blueprint {
  /// Ordinary routers too.
  std::vector<NodeConfig> nodes;
  pce::Memory memory;
  pce::Settings settings;
  /// Where the fibres that are down arrive.
  std::set<Interface> dark;
  /// Nodes whose daemons take no commands.
  std::set<std::string> away;
};

Blueprint blueprint_of(const pce::State& state);
/// The network as it would be with the plan applied. Its LSPs are placed again by `method`, if that is not empty.
Blueprint blueprint_of(const Registry& registry, const Network& network, Plan plan, pce::Settings settings,
                       const std::string& method);
Blueprint without_label_limits(Blueprint blueprint);

class Replica : public Cluster {
 public:
  /// Returns once all that can be up is. Both registries must outlive it.
  Replica(const Blueprint& blueprint, const Registry& registry, const PreferenceRegistry& preferences);

  NodeId id_of(const std::string& node) const;
  /// `fibre` is an id of the PCE's.
  void cut(LinkId fibre);
  bool delivers(const control::Request& request);
  /// Runs until the PCE has nothing more to try. `watch` is called after each event.
  void settle(const std::function<void()>& watch);
};

}  // namespace gmpls::sim
