#include "lib/plan/planning.h"

#include <algorithm>
#include <cmath>
#include <unordered_set>
#include <utility>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/plan/checked_plan.h"
#include "lib/plan/forwarding.h"
#include "lib/plan/lsp_names.h"
#include "lib/plan/staging.h"

namespace gmpls {
namespace {

void check_problem(const Problem& problem) {
  const PlanOptions& options = problem.options;
  const Rules& rules = problem.network().rules;
  if (const double stretch = options.max_stretch.value_or(rules.max_stretch.value_or(1));
      std::isnan(stretch) || stretch < 1) {
    throw InputError("the stretch limit must be at least 1");
  }
  if (rules.extra_delay && (std::isnan(*rules.extra_delay) || *rules.extra_delay < 0)) {
    throw InputError("the limit on extra delay must not be negative");
  }
  if (options.time_limit && (std::isnan(options.time_limit->count()) || options.time_limit->count() < 0)) {
    throw InputError("the time limit must not be negative");
  }
  if (!problem.start.empty() && problem.start.size() != problem.demands.size()) {
    throw InputError("a starting plan must have an item for each demand");
  }
  std::unordered_set<std::string_view> names;
  for (const Demand& demand : problem.demands) {
    check_demand(problem.network(), demand);
    check_protection(problem.network(), demand);
    if (demand.name.empty()) {
      continue;
    }
    if (problem.live.has_lsp(demand.name)) {
      throw InputError(fmt::format("there is already an LSP named '{}'", demand.name));
    }
    if (!names.insert(demand.name).second) {
      throw InputError(fmt::format("there are two demands named '{}'", demand.name));
    }
  }
}

class Finisher {
 public:
  Finisher(const Problem& problem, std::span<const Lsp> bypasses)
      : problem_(problem),
        network_(problem.network()),
        bounds_(problem.bounds()),
        names_(problem, [&problem](const std::string& name) { return problem.live.has_lsp(name); }),
        staging_(problem, bypasses) {}

  tl::expected<Lsp, std::string> carry(const Demand& demand, const Assignment& assignment) {
    Lsp lsp = lsp_of(demand, assignment);
    if (lsp.name.empty()) {
      lsp.name = names_.name_for(demand);
    }
    const auto staged = staging_.place(lsp);
    if (!staged) {
      return tl::unexpected(staged.error());
    }
    auto fault = routes_fault(problem_, bounds_, demand, assignment);
    for (const Occupancy::Placement* placement : {&(*staged)->working, &(*staged)->standby}) {
      if (!fault && *placement) {
        fault = forwarding_fault(*placement);
      }
    }
    if (fault) {
      staging_.take_back();
      return tl::unexpected(std::move(*fault));
    }
    return lsp;
  }

  std::vector<Lsp> bypasses() const { return staging_.bypass_lsps(); }

 private:
  std::optional<std::string> forwarding_fault(const Occupancy::Placement& placement) const {
    const Lsp& lsp = placement.lsp();
    const auto find_action = [&](NodeId node, const EntryKey& key) {
      const auto& entries = problem_.live.table(node).entries();
      const auto entry = entries.find(key);
      return entry == entries.end() ? nullptr : &entry->second.action;
    };
    return forward(network_, {lsp.name, lsp.from, lsp.to, lsp.bandwidth, placement.out()}, find_action).fault;
  }

  const Problem& problem_;
  const Network& network_;
  RouteBounds bounds_;
  LspNames names_;
  Staging staging_;
};

}  // namespace

Solution solve(const Registry& registry, std::string_view method, const Problem& problem) {
  const auto planner = registry.method(method).make_planner();
  check_problem(problem);
  return planner->plan(problem);
}

Plan make_plan(const Registry& registry, std::string_view method, const Problem& problem) {
  return finish_plan(problem, solve(registry, method, problem));
}

Plan finish_plan(const Problem& problem, const Solution& solution) {
  if (solution.assignments.size() != problem.demands.size()) {
    throw InputError(
        fmt::format("the method answered {} of {} demands", solution.assignments.size(), problem.demands.size()));
  }
  Plan plan{.bound = solution.bound};
  std::vector<std::optional<std::string>> refusals(problem.demands.size());
  const std::size_t live_labels = problem.live.labels();
  Finisher finisher(problem, solution.bypasses);
  for (const Bundle& bundle : carried_bundles(problem.demands, solution)) {
    if (auto lsp = finisher.carry(total_demand(problem.demands, bundle), solution.assignments[bundle.front()])) {
      plan.lsps.push_back(std::move(*lsp));
    } else {
      plan.bound.reset();
      for (const std::size_t position : bundle) {
        refusals[position] = lsp.error();
      }
    }
  }
  plan.bypasses = finisher.bypasses();
  if (plan.bound) {
    plan.bound->optimal = problem.live.labels() - live_labels <= plan.bound->lower_bound;
  }
  for (std::size_t position = 0; position < refusals.size(); ++position) {
    const Assignment& assignment = solution.assignments[position];
    if (refusals[position] || assignment.hops.empty()) {
      plan.blocked.push_back({problem.demands[position], refusals[position].value_or(assignment.refusal)});
    }
  }
  return plan;
}

}  // namespace gmpls
