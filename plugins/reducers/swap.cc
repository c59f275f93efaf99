// Plain label swapping, the baseline: each LSP has a label of its own on every hop.
#include "plugins/methods.h"

namespace gmpls {
namespace {

class Swap : public Reducer {
 public:
  std::optional<Bound> reduce(const Problem& /*problem*/, std::span<Lsp> lsps) override {
    for (Lsp& lsp : lsps) {
      lsp.sharing = Sharing::own;
    }
    return std::nullopt;
  }
};

}  // namespace

std::unique_ptr<Reducer> make_swap() { return std::make_unique<Swap>(); }

}  // namespace gmpls
