// Most Congested Space First (Solano et al., "All-Optical Label Stacking", section III.B): tunnels as wide as possible.
#include "plugins/methods.h"
#include "plugins/stacking/greedy.h"

namespace gmpls {

std::unique_ptr<Reducer> make_mcsf() {
  return greedy_reducer([](const TunnelWorth& tunnel) { return TunnelRank{tunnel.width, tunnel.length}; });
}

}  // namespace gmpls
