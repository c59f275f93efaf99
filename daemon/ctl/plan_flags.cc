#include "daemon/ctl/plan_flags.h"

#include <fmt/format.h>

#include "daemon/ctl/inputs.h"
#include "plugins/builtin.h"
#include "plugins/loader.h"

namespace gmpls::ctl {

Option method_option() {
  const Registry registry = builtin_registry();
  std::map<std::string_view, std::vector<std::string>> names;
  for (const Registry::Item& item : registry.items()) {
    names[item.kind()].push_back(item.info.name);
  }
  std::string help = fmt::format("ROUTER+REDUCER, a reducer or a planner (default {})", default_method());
  for (const std::string_view kind : {"router", "reducer", "planner"}) {
    help += names[kind].empty() ? "" : fmt::format("\n{}s: {}", kind, fmt::join(names[kind], ", "));
  }
  return {"--method", "METHOD", help};
}

Option plugin_option() { return {"--plugin", "FILE[,FILE...]", "Shared libraries that add methods"}; }

Registry load_registry(const Arguments& arguments) {
  Registry registry = builtin_registry();
  for (const std::string& path : arguments.list("--plugin")) {
    load_plugin(registry, path);
  }
  return registry;
}

Options search_options() {
  return {{"--time-limit", "SECONDS",
           "When a search or solver must return its best plan (default 10 for auto, 60 for a solver)"},
          {"--iterations", "N", "The moves that auto may try, for a result that repeats exactly"},
          {"--minimise", "labels|stack|node-labels", "What to make smallest (default labels)"},
          max_stretch_option()};
}

PlanOptions read_plan_options(const Arguments& arguments) {
  constexpr double a_year = 365 * 24 * 3600;
  PlanOptions options;
  options.minimise = arguments.parse("--minimise", parse_objective).value_or(Objective::labels);
  options.max_stretch = arguments.parse("--max-stretch", parse_stretch_limit).value_or(std::nullopt);
  options.seed = seed_of(arguments);
  if (const auto seconds = arguments.number("--time-limit", 0, a_year)) {
    options.time_limit = Seconds(*seconds);
  }
  options.iterations = arguments.integer("--iterations", 0, INT64_MAX);
  return options;
}

}  // namespace gmpls::ctl
