#include "lib/plan/checked_plan.h"

#include <stdexcept>
#include <utility>

#include "lib/labels/name_table.h"
#include "lib/plan/binder.h"
#include "lib/plan/lsp_names.h"
#include "lib/plan/planning.h"
#include "lib/plan/protection.h"
#include "lib/plan/routing.h"

namespace gmpls {
namespace {

/// The tables of the bundles' LSPs, which have no names yet. Nothing if any LSP would have to be blocked.
std::optional<Tables> tables_if_all_fit(const Problem& problem, const Solution& solution,
                                        std::span<const Bundle> bundles) {
  Binder binder(problem.live);
  RouteBounds bounds = problem.bounds();
  Tables tables;
  tables.lsps.reserve(bundles.size());
  for (const Bundle& bundle : bundles) {
    Demand demand = total_demand(problem.demands, bundle);
    const Assignment& assignment = solution.assignments[bundle.front()];
    auto out = binder.bind(lsp_of(demand, assignment));
    if (!out || routes_fault(problem, bounds, demand, assignment)) {
      return std::nullopt;
    }
    tables.lsps.push_back(
        {{}, demand.from, std::move(demand.to), demand.bandwidth, {std::move(*out)}, Protect::none, demand.disjoint});
  }
  tables.entries = binder.entries();
  return tables;
}

/// Makes the plan and its tables in one pass, or returns false and leaves `solution` as it was.
bool finish_if_all_fit(const Problem& problem, Solution& solution, CheckedPlan& checked) {
  if (solution.assignments.size() != problem.demands.size() || !suits_binder(problem)) {
    return false;
  }
  const std::vector<Bundle> bundles = carried_bundles(problem.demands, solution);
  auto tables = tables_if_all_fit(problem, solution, bundles);
  if (!tables) {
    return false;
  }
  checked.tables = std::move(*tables);
  Plan& plan = checked.plan;
  plan.bound = solution.bound;
  if (plan.bound) {
    plan.bound->optimal = checked.tables.entries.size() <= plan.bound->lower_bound;
  }
  for (std::size_t position = 0; position < problem.demands.size(); ++position) {
    if (Assignment& assignment = solution.assignments[position]; assignment.hops.empty()) {
      plan.blocked.push_back({problem.demands[position], std::move(assignment.refusal)});
    }
  }
  HashIndex<std::uint32_t> named;

  const LspNames names(problem, [&](const std::string& name) {
    return named.find(name_hash(name), [&](std::uint32_t lsp) { return plan.lsps[lsp].name == name; }) != nullptr;
  });
  plan.lsps.reserve(bundles.size());
  for (const Bundle& bundle : bundles) {
    const Demand demand = total_demand(problem.demands, bundle);
    Assignment& assignment = solution.assignments[bundle.front()];
    Lsp lsp = lsp_of(demand, {.sharing = assignment.sharing});
    lsp.hops = std::move(assignment.hops);
    lsp.name = checked.tables.lsps[plan.lsps.size()].name = names.name_for(demand);
    named.insert(name_hash(lsp.name), static_cast<std::uint32_t>(plan.lsps.size()));
    plan.lsps.push_back(std::move(lsp));
  }
  return true;
}

}  // namespace

CheckedPlan check_solution(const Problem& problem, Solution solution) {
  const Network& network = problem.network();
  CheckedPlan checked;
  if (!finish_if_all_fit(problem, solution, checked)) {
    checked.plan = finish_plan(problem, solution);
    checked.tables = build_tables(network, checked.plan);
  }
  solution = {};
  checked.verification = verify_and_tally(network, checked.tables, checked.tally);
  if (const auto faults = describe_faults(network, checked.tables, checked.verification); !faults.empty()) {
    throw std::logic_error("the plan is faulty: " + faults.front());
  }
  checked.summary =
      summarise(network, checked.tables, checked.verification, checked.tally, checked.plan, problem.demands);
  return checked;
}

}  // namespace gmpls
