// The options that steer a planning method, for every command that plans.
#pragma once

#include "daemon/ctl/command.h"
#include "lib/plan/registry.h"

namespace gmpls::ctl {

/// --method, whose help lists the methods.
Option method_option();
/// --plugin.
Option plugin_option();
/// --time-limit, --iterations, --minimise and --max-stretch.
Options search_options();

/// The built-in methods, and those of --plugin.
Registry load_registry(const Arguments& arguments);

/// From search_options() and --seed. It has no runtime.
PlanOptions read_plan_options(const Arguments& arguments);

}  // namespace gmpls::ctl
