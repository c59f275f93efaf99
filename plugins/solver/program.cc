#include "plugins/solver/program.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <CbcEventHandler.hpp>
#include <CbcHeuristic.hpp>
#include <CbcHeuristicDiveCoefficient.hpp>
#include <CbcHeuristicRINS.hpp>
#include <CbcModel.hpp>
#include <ClpEventHandler.hpp>
#include <CoinPackedMatrix.hpp>
#include <OsiClpSolverInterface.hpp>

namespace gmpls {
namespace {

constexpr Seconds default_time_limit{60};
constexpr double tolerance = 1e-4;
/// About a gigabyte in the solver.
constexpr std::size_t most_terms = 8'000'000;
/// Presolving cannot be stopped, and takes seconds on more terms than this.
constexpr std::size_t most_presolved_terms = 1'000'000;
constexpr std::size_t between_checks = 4096;

/// CBC takes a simplex run that was cut short for an infeasible branch, so nothing that it claims after a stop is
/// believed. The bound is the last one from before.
struct Watch {
  PlanOptions options;
  bool stopped = false;
  double bound = 0;

  bool should_stop() { return stopped = stopped || options.should_stop(); }
};

class SimplexHandler : public ClpEventHandler {
 public:
  explicit SimplexHandler(Watch& watch) : watch_(&watch) {}
  int event(Event event) override {
    constexpr int carry_on = -1;
    constexpr int stop = 0;
    return event == endOfIteration && watch_->should_stop() ? stop : carry_on;
  }
  ClpEventHandler* clone() const override { return new SimplexHandler(*this); }

 private:
  Watch* watch_;
};

class SearchHandler : public CbcEventHandler {
 public:
  explicit SearchHandler(Watch& watch) : watch_(&watch) {}
  using CbcEventHandler::event;
  CbcAction event(CbcEvent event) override {
    if (event != node && event != treeStatus) {
      return noAction;
    }
    if (watch_->should_stop()) {
      return stop;
    }
    // Heuristics search small models of their own, whose bounds are not ours.
    if (event == treeStatus && model_->parentModel() == nullptr) {
      watch_->bound = std::max(watch_->bound, model_->getBestPossibleObjValue());
    }
    return noAction;
  }
  CbcEventHandler* clone() const override { return new SearchHandler(*this); }

 private:
  Watch* watch_;
};

/// CBC's own driver is not used: it keeps global state, takes over SIGINT and cannot be stopped in a simplex run.
Program::Result branch_and_bound(const OsiClpSolverInterface& relaxation, Watch& watch, std::optional<double> cutoff) {
  CbcModel model(relaxation);
  model.setLogLevel(0);
  const SearchHandler handler(watch);
  model.passInEventHandler(&handler);
  model.setCutoffIncrement(1 - tolerance);
  if (cutoff) {
    model.setCutoff(*cutoff - 1 + tolerance);
  }
  CbcRounding rounding(model);
  CbcHeuristicDiveCoefficient diving(model);
  CbcHeuristicRINS neighbourhood(model);
  model.addHeuristic(&rounding);
  model.addHeuristic(&diving);
  model.addHeuristic(&neighbourhood);
  model.branchAndBound();

  Program::Result result{.complete = !watch.stopped && (model.isProvenOptimal() || model.isProvenInfeasible())};
  std::optional<double> best = cutoff;
  if (const double* values = model.bestSolution()) {
    result.values.emplace(values, values + model.getNumCols());
    best = result.objective = std::round(model.getObjValue());
  }
  const double proven = std::ceil(watch.bound - tolerance);
  result.bound = result.complete ? best : std::min(proven, best.value_or(proven));
  return result;
}

}  // namespace

Program::Program(PlanOptions options) : options_(std::move(options)) {
  options_.time_limit = options_.time_limit.value_or(default_time_limit);
}

void Program::expect_terms(std::size_t count) const {
  if (term_factors_.size() + costs_.size() + count > most_terms || options_.should_stop()) {
    throw Abandoned();
  }
}

Program::Variable Program::add_integer(double cost, double most) {
  const Variable variable = add_fraction();
  costs_.back() = cost;
  uppers_.back() = most;
  integers_.push_back(variable);
  return variable;
}

Program::Variable Program::add_fraction() {
  costs_.push_back(0);
  if (costs_.size() % between_checks == 0) {
    expect_terms(0);
  }
  uppers_.push_back(1);
  return static_cast<Variable>(costs_.size() - 1);
}

void Program::at_most(const Sum& sum, double limit) { add_row(sum, -COIN_DBL_MAX, limit); }

void Program::add_row(const Sum& sum, double least, double most) {
  for (const auto& [variable, factor] : sum) {
    term_rows_.push_back(static_cast<int>(row_lowers_.size()));
    term_variables_.push_back(variable);
    term_factors_.push_back(factor);
  }
  row_lowers_.push_back(least);
  row_uppers_.push_back(most);
  if (row_uppers_.size() % between_checks == 0) {
    expect_terms(0);
  }
}

Program::Result Program::solve(std::optional<double> cutoff) const {
  Watch watch{options_};
  if (costs_.empty()) {
    return {std::vector<double>(), 0, 0, true};
  }
  if (watch.should_stop()) {
    return {};
  }
  CoinPackedMatrix matrix(true, term_rows_.data(), term_variables_.data(), term_factors_.data(),
                          static_cast<CoinBigIndex>(term_factors_.size()));
  matrix.setDimensions(static_cast<int>(row_lowers_.size()), static_cast<int>(costs_.size()));
  OsiClpSolverInterface relaxation;
  relaxation.messageHandler()->setLogLevel(0);
  relaxation.setHintParam(OsiDoReducePrint, true, OsiHintTry);
  relaxation.loadProblem(matrix, nullptr, uppers_.data(), costs_.data(), row_lowers_.data(), row_uppers_.data());
  relaxation.setInteger(integers_.data(), static_cast<int>(integers_.size()));
  const SimplexHandler handler(watch);
  relaxation.getModelPtr()->passInEventHandler(&handler);
  ClpSolve settings;
  constexpr int interrupt_handling = 2;
  constexpr int off = 1;
  settings.setSpecialOption(interrupt_handling, off);
  settings.setSolveType(ClpSolve::useDual);
  if (term_factors_.size() > most_presolved_terms) {
    settings.setPresolveType(ClpSolve::presolveOff);
    relaxation.setHintParam(OsiDoPresolveInInitial, false, OsiHintDo);
  }
  relaxation.setSolveOptions(settings);

  relaxation.initialSolve();
  if (watch.stopped || !relaxation.isProvenOptimal()) {
    const bool infeasible = !watch.stopped && relaxation.isProvenPrimalInfeasible();
    return {.bound = infeasible ? cutoff : std::nullopt, .complete = infeasible};
  }
  watch.bound = relaxation.getObjValue();
  return branch_and_bound(relaxation, watch, cutoff);
}

}  // namespace gmpls
