// Optimal label merging (Solano et al., "All-Optical Label Stacking", section III.C). LSPs that run together from a
// link to their egress form a MERLIN group. They ask for equal actions, so the label table gives them one entry.
#include "plugins/methods.h"

namespace gmpls {
namespace {

class Mp2p : public Reducer {
 public:
  std::optional<Bound> reduce(const Problem& /*problem*/, std::span<Lsp> lsps) override {
    for (Lsp& lsp : lsps) {
      lsp.sharing = Sharing::shared;
    }
    return std::nullopt;
  }
};

}  // namespace

std::unique_ptr<Reducer> make_mp2p() { return std::make_unique<Mp2p>(); }

}  // namespace gmpls
