#include "plugins/builtin.h"

#include "plugins/methods.h"

namespace gmpls {

Registry builtin_registry() {
  Registry registry;
  registry.add_router({"cspf", "the shortest route that has room"}, make_cspf);
  registry.add_router({"pira", "routes drawn together, so that tunnels pay"}, make_pira);
  registry.add_reducer({"swap", "plain label swapping: nothing is shared"}, make_swap);
  registry.add_reducer({"strip", "label stripping: the stack spells out the route", true}, make_strip);
  registry.add_reducer({"mp2p", "optimal label merging, with no stack"}, make_mp2p);
  registry.add_reducer({"lsf", "merging, and the longest tunnel first"}, make_lsf);
  registry.add_reducer({"mcsf", "merging, and the widest tunnel first"}, make_mcsf);
  registry.add_reducer({"mptf", "merging, and the most profitable tunnel first"}, make_mptf);
  registry.add_reducer({"amt", "asymmetric merged tunnels, by Decompose and Match"}, make_amt);
  registry.add_reducer({"amt-bf", "asymmetric merged tunnels by brute force, for tiny cases"}, make_amt_bf);
  registry.add_reducer({"exact", "the fewest labels for the routes, with a stack of two"}, make_exact);
  registry.add_planner({"small-space", "shallow stacks under each node's label budget", true}, make_small_space);
  registry.add_planner({"ilp", "routes and tunnels together by integer programming, for small cases"}, make_ilp);
  registry.add_planner({.name = "auto",
                        .description = "routes, merges and tunnels together, by a search on every core",
                        .plans_protection = true},
                       make_auto);
  return registry;
}

std::string_view default_method() { return "auto"; }

}  // namespace gmpls
