#include "daemon/ctl/offline/planned.h"

#include <stdexcept>
#include <utility>

#include <fmt/core.h>

#include "lib/plan/planning.h"
#include "plugins/system_runtime.h"

namespace gmpls::ctl {

Planned plan_offline(const Registry& registry, std::string_view method, const NetworkFile& file, PlanOptions options) {
  const Method chosen = registry.method(method);
  Planned planned{.method = chosen.name, .network = file.network};
  if (!file.stack_limit_given && (chosen.deep_stacks || options.minimise == Objective::stack)) {
    planned.network.rules.max_stack.reset();
  }
  Occupancy empty(planned.network);
  options.runtime = system_runtime(std::move(options.runtime));
  const Problem problem{.live = empty, .demands = file.demands, .options = std::move(options)};
  planned.plan = make_plan(registry, method, problem);
  planned.time = problem.options.runtime.elapsed();

  planned.tables = build_tables(planned.network, planned.plan);
  planned.verification = verify(planned.network, planned.tables);
  if (const auto faults = describe_faults(planned.network, planned.tables, planned.verification); !faults.empty()) {
    throw std::logic_error(fmt::format("{} made a faulty plan: {}", chosen.name, faults.front()));
  }
  planned.summary = summarise(planned.network, planned.tables, planned.verification, planned.plan, file.demands);
  return planned;
}

}  // namespace gmpls::ctl
