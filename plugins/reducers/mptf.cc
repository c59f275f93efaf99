// Most Profitable Tunnel First (Solano et al., "All-Optical Label Stacking", section V.B).
#include "plugins/methods.h"
#include "plugins/stacking/greedy.h"

namespace gmpls {

std::unique_ptr<Reducer> make_mptf() {
  return greedy_reducer([](const TunnelWorth& tunnel) { return TunnelRank{tunnel.profit, tunnel.length}; });
}

}  // namespace gmpls
