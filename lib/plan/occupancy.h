#pragma once

#include <memory>
#include <string>

#include <tl/expected.hpp>

#include "lib/labels/label_table.h"
#include "lib/plan/plan.h"

namespace gmpls {

/// The bandwidth and labels that placed LSPs hold across a network. It never passes a limit.
class Occupancy {
 public:
  /// Owns what one LSP holds, and gives it back when destroyed. Movable; it must not outlive its Occupancy.
  class Placement;

  /// `network` must outlive it.
  explicit Occupancy(const Network& network);

  /// Binds the LSP from its egress backwards. A refusal names the limit and the place, and holds nothing.
  tl::expected<Placement, std::string> place(const Lsp& lsp);

  const Network& network() const;
  Rate load(LinkId link) const;
  const LabelTable& table(NodeId node) const;
  std::size_t labels() const;
};

}  // namespace gmpls
