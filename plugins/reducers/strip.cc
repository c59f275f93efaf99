// Label stripping (Solano and Moulierac, "Routing in All-Optical Label Switched-based Networks with Small Label
// Spaces", section II.B): the ingress pushes a label for each hop, and every node only pops.
#include <algorithm>

#include "plugins/methods.h"

namespace gmpls {
namespace {

class Strip : public Reducer {
 public:
  std::optional<Bound> reduce(const Problem& problem, std::span<Lsp> lsps) override {
    for (Lsp& lsp : lsps) {
      for (const auto& piece : pieces(problem.network(), lsp)) {
        for (std::size_t hop = piece.size() - 1; hop-- > 0;) {
          lsp.hops[piece[hop]].depth = static_cast<Depth>(std::min<int>(lsp.hops[piece[hop + 1]].depth + 1, max_depth));
        }
      }
    }
    return std::nullopt;
  }
};

}  // namespace

std::unique_ptr<Reducer> make_strip() { return std::make_unique<Strip>(); }

}  // namespace gmpls
