// All that a shared library needs in order to add planning methods:
//
//     GMPLS_PLUGIN(registry) {
//       registry.add_router({"mine", "what it does"}, [] { return std::make_unique<Mine>(); });
//     }
//
// The program that loads it provides the functions that these headers declare, so there is nothing to link.
#pragma once

#include <cstdint>

#include "lib/plan/plugin_version.h"
#include "lib/plan/registry.h"

/// Starts the function that adds the plug-in's methods, and records the version that it was built for.
#define GMPLS_PLUGIN(registry)                                                                                       \
  extern "C" [[gnu::visibility("default")]] std::uint32_t gmpls_plugin_version() { return ::gmpls::plugin_version; } \
  extern "C" [[gnu::visibility("default")]] void gmpls_plugin_register(                                              \
      ::gmpls::Registry& registry)  // NOLINT(bugprone-macro-parentheses)
