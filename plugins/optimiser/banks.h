#pragma once

#include <cstdint>
#include <vector>

#include "plugins/optimiser/terrain.h"

namespace gmpls::optimiser {

/// Counts labels against the budgets of nodes and fibres. A search may pass a budget for a while, and pays a fine for
/// each label over it. Fines grow where a bank stays overfull, which pushes labels to where there is room.
class Banks {
 public:
  /// It starts with the live labels.
  explicit Banks(const Terrain& terrain);

  void add(Place space) { change(space, 1); }
  void remove(Place space) { change(space, -1); }

  /// Gives every node a budget of at most `labels`, or its own if that is `no_limit`.
  void cap_nodes(std::uint32_t labels);
  void adapt_fines();

  /// What one more label in the space would be fined. Zero if there is room.
  float fine(Place space) const {
    return banks_[node_bank(space)].fine_for_one_more() + banks_[space].fine_for_one_more();
  }
  double fines() const { return static_cast<double>(fines_) / fine_unit; }
  /// The labels that are over a budget.
  std::int64_t excess() const { return excess_; }
  bool is_overfull(Place space) const { return banks_[node_bank(space)].excess() + banks_[space].excess() > 0; }
  bool has_budgets() const;
  std::size_t fullest_node() const;

 private:
  /// Fines are whole numbers of this part of a label, so that their sum does not drift.
  static constexpr std::int64_t fine_unit = 64;

  struct Bank {
    std::int64_t labels = 0;
    std::int64_t budget = no_limit;
    std::int64_t fine = 0;

    std::int64_t excess() const { return labels > budget ? labels - budget : 0; }
    float fine_for_one_more() const { return labels < budget ? 0 : static_cast<float>(fine) / fine_unit; }
  };

  std::size_t node_bank(Place space) const { return terrain_.space_count() + raw(terrain_.space_nodes[space]); }
  void change(Place space, int labels);
  void recount();

  const Terrain& terrain_;
  /// A bank for each label space, and then one for each node.
  std::vector<Bank> banks_;
  std::int64_t excess_ = 0;
  std::int64_t fines_ = 0;
};

}  // namespace gmpls::optimiser
