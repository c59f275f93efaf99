// An integer program, and the only door to CBC.
#pragma once

#include <cstddef>
#include <exception>
#include <optional>
#include <vector>

#include "lib/plan/problem.h"

namespace gmpls {

/// Minimises a sum whose costs are whole numbers, over variables that are not negative.
class Program {
 public:
  using Variable = int;

  struct Term {
    Variable variable = 0;
    double factor = 1;
  };
  using Sum = std::vector<Term>;

  struct Result {
    /// The best solution found, if any was.
    std::optional<std::vector<double>> values;
    double objective = 0;
    /// No solution is below this. Absent if time ran out before any bound was known.
    std::optional<double> bound;
    /// The search ran to its end, so `values` is optimal, or there is no solution below the cutoff.
    bool complete = false;

    bool is_set(Variable variable) const { return (*values)[variable] > 0.5; }
  };

  /// Thrown while a model is built, once the options say stop or it is far too large to solve.
  struct Abandoned : std::exception {};

  /// With no time limit in the options, it stops a minute after planning began.
  explicit Program(PlanOptions options);

  const PlanOptions& options() const { return options_; }
  /// For work that comes before variables and rows. Throws if this many more terms would be too many.
  void expect_terms(std::size_t count) const;

  Variable add_integer(double cost, double most = 1);
  /// From zero to one, for a variable that need not be branched on.
  Variable add_fraction();
  void set_cost(Variable variable, double cost) { costs_[variable] = cost; }
  std::size_t variable_count() const { return costs_.size(); }

  void at_most(const Sum& sum, double limit);
  void exactly(const Sum& sum, double value) { add_row(sum, value, value); }
  /// `condition` is at most `consequence`.
  void implies(Variable condition, Variable consequence) { at_most({{condition}, {consequence, -1}}, 0); }

  /// Looks only for solutions below the cutoff.
  Result solve(std::optional<double> cutoff = {}) const;

 private:
  void add_row(const Sum& sum, double least, double most);

  PlanOptions options_;
  std::vector<double> costs_;
  std::vector<double> uppers_;
  std::vector<Variable> integers_;
  std::vector<double> row_lowers_;
  std::vector<double> row_uppers_;
  std::vector<int> term_rows_;
  std::vector<Variable> term_variables_;
  std::vector<double> term_factors_;
};

}  // namespace gmpls
