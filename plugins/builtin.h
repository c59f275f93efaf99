#pragma once

#include <string_view>

#include "lib/plan/registry.h"

namespace gmpls {

/// A registry of the methods that come with the project.
Registry builtin_registry();

/// The method to use when none is asked for.
std::string_view default_method();

}  // namespace gmpls
