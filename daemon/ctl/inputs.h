// How every command gets its network and its demands.
#pragma once

#include <string>
#include <vector>

#include "daemon/ctl/command.h"
#include "lib/formats/read.h"

namespace gmpls::ctl {

/// The positional NETWORK.
Positional network_argument();
Option max_stretch_option();
/// --metric, --extra-delay, --max-stretch and --stretch-by.
Options distance_options();
/// Changes the rules by those of distance_options() that were given.
void apply_distance_options(const Arguments& arguments, Rules& rules);
/// What a network file may need said about it, and then RULES: --capacity, --label-space, --php, --max-stack,
/// --label-factor and distance_options().
Options network_options();
/// For a command that reads a network and its demands: network_options(), --demands and --seed.
Options problem_options();
/// --protect and --disjoint, which load_problem applies to the demands.
Options protection_options();
void apply_protection(const Arguments& arguments, std::vector<Demand>& demands);
/// For a command that reads only demands: what their file may need said about it, and --seed.
Options demand_file_options();

/// Reads NETWORK, prints its warnings and applies RULES. Without `with_demands`, it is silent about the file's own.
NetworkFile load_network(const Arguments& arguments, Console& console, bool with_demands = false);

/// `source` is a file, "all-pairs" or "edge-mix". Prints the file's warnings.
std::vector<Demand> load_demands(const std::string& source, const Network& network, const Arguments& arguments,
                                 Console& console);

/// load_network, with the demands of --demands in place of the file's own if it was given.
NetworkFile load_problem(const Arguments& arguments, Console& console);

/// As in the plan document.
Json rules_json(const Rules& rules);

/// For a command that has nothing to do without demands: says how to give some.
void warn_if_no_demands(const NetworkFile& file, const Arguments& arguments, Console& console);

Option seed_option();
/// --seed, or 1.
std::uint64_t seed_of(const Arguments& arguments);

}  // namespace gmpls::ctl
