#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <unordered_set>

#include "lib/plan/problem.h"

namespace gmpls {

/// Names the LSPs of a problem's demands.
class LspNames {
 public:
  /// Says whether an LSP has the name already.
  using IsTaken = std::function<bool(const std::string&)>;

  LspNames(const Problem& problem, IsTaken is_taken);

  /// The demand's own name, or else the first of "FROM-TO", "FROM-TO-2" and so on that no LSP or demand has.
  std::string name_for(const Demand& demand) const;

 private:
  const Network& network_;
  IsTaken is_taken_;
  std::unordered_set<std::string_view> asked_for_;
};

}  // namespace gmpls
