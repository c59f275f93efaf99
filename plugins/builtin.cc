#include "plugins/builtin.h"

#include "plugins/methods.h"

namespace gmpls {

Registry builtin_registry() {
  Registry registry;
  registry.add_router({"cspf", "the shortest route that has room"}, make_cspf);
  registry.add_router({"pira", "routes drawn together, so that tunnels pay"}, make_pira);
  registry.add_reducer({"swap", "plain label swapping: nothing is shared"}, make_swap);
  registry.add_reducer({"mp2p", "optimal label merging, with no stack"}, make_mp2p);
  registry.add_reducer({"mptf", "merging, and the most profitable tunnel first"}, make_mptf);
  return registry;
}

std::string_view default_method() { return "cspf+mptf"; }

}  // namespace gmpls
