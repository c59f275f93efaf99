#include "plugins/loader.h"

#include <memory>
#include <utility>

#include <dlfcn.h>
#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/plan/plugin.h"

namespace gmpls {
namespace {

struct Close {
  void operator()(void* library) const { dlclose(library); }
};
using Library = std::unique_ptr<void, Close>;

Library open_library(const std::string& path, int flags) {
  // Without a slash, dlopen would search the system's libraries rather than the working directory.
  Library library(dlopen((path.find('/') == std::string::npos ? "./" + path : path).c_str(), flags | RTLD_LOCAL));
  if (!library) {
    throw InputError(dlerror());
  }
  return library;
}

template <typename Function>
Function* function_named(const Library& library, const char* name) {
  void* symbol = dlsym(library.get(), name);
  if (symbol == nullptr) {
    throw InputError(fmt::format("it has no function {}; define it with GMPLS_PLUGIN", name));
  }
  return reinterpret_cast<Function*>(symbol);
}

}  // namespace

void load_plugin(Registry& registry, const std::string& path) {
  try {
    // Lazily first, so that an old plug-in is told its version rather than a symbol that is gone. It is closed
    // again before the real load, which must find every symbol.
    const auto version = function_named<std::uint32_t()>(open_library(path, RTLD_LAZY), "gmpls_plugin_version")();
    if (version != plugin_version) {
      throw InputError(stale_plugin_reason(version));
    }
    Registry extended = registry;
    function_named<void(Registry&)>(open_library(path, RTLD_NOW | RTLD_NODELETE), "gmpls_plugin_register")(extended);
    registry = std::move(extended);
  } catch (const std::exception& error) {
    throw InputError(fmt::format("cannot load the plug-in {}: {}", path, error.what()));
  }
}

}  // namespace gmpls
