#include "plugins/preferences/preferences.h"

#include <filesystem>

#include <dlfcn.h>
#include <fmt/core.h>

#include "lib/plan/plugin_version.h"

namespace gmpls {
namespace {

void* entry_point(void* library) {
  const auto built_for = [&](std::uint32_t version) {
    return dlsym(library, fmt::format("gmpls_preference_plugin_v{}", version).c_str());
  };
  if (void* add = built_for(plugin_version)) {
    return add;
  }
  for (std::uint32_t version = 1; version < plugin_version; ++version) {
    if (built_for(version) != nullptr) {
      throw InputError(stale_plugin_reason(version));
    }
  }
  throw InputError("it has no GMPLS_PREFERENCE_PLUGIN, or was built for a later version");
}

}  // namespace

PreferenceRegistry load_preferences(const std::vector<std::string>& paths) {
  PreferenceRegistry registry;
  add_paper_schemes(registry);
  add_builtin_costs(registry);
  for (const std::string& path : paths) {
    try {
      // It is never closed, since the registry's objects run its code.
      void* library = dlopen(std::filesystem::absolute(path).c_str(), RTLD_NOW | RTLD_LOCAL);
      if (library == nullptr) {
        throw InputError(dlerror());
      }
      reinterpret_cast<void (*)(PreferenceRegistry&)>(entry_point(library))(registry);
    } catch (const std::exception& error) {
      throw InputError("cannot load the plug-in " + path + ": " + error.what());
    }
  }
  return registry;
}

}  // namespace gmpls
