// Longest Segment First (Solano et al., "All-Optical Label Stacking", section III.B): tunnels as long as possible.
#include "plugins/methods.h"
#include "plugins/stacking/greedy.h"

namespace gmpls {

std::unique_ptr<Reducer> make_lsf() {
  return greedy_reducer([](const TunnelWorth& tunnel) { return TunnelRank{tunnel.length, tunnel.width}; });
}

}  // namespace gmpls
