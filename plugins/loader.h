#pragma once

#include <string>

#include "lib/plan/registry.h"

namespace gmpls {

/// Adds the methods of the shared library at `path`, which then stays loaded. Throws InputError, and adds nothing,
/// if it cannot be loaded, is no plug-in, was built for another version or wants a name that is taken.
void load_plugin(Registry& registry, const std::string& path);

}  // namespace gmpls
