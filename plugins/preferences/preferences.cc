#include "plugins/preferences/preferences.h"

#include <filesystem>

#include <dlfcn.h>

namespace gmpls {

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
      void* add = dlsym(library, "gmpls_preference_plugin_v1");
      if (add == nullptr) {
        throw InputError("it has no GMPLS_PREFERENCE_PLUGIN, or was built for another version");
      }
      reinterpret_cast<void (*)(PreferenceRegistry&)>(add)(registry);
    } catch (const std::exception& error) {
      throw InputError("cannot load the plug-in " + path + ": " + error.what());
    }
  }
  return registry;
}

}  // namespace gmpls
