#pragma once

#include <cstdint>
#include <string>

namespace gmpls {

/// Goes up whenever a type in the installed headers changes its layout. A plug-in must then be compiled again.
inline constexpr std::uint32_t plugin_version = 3;

inline std::string stale_plugin_reason(std::uint32_t built_for) {
  return "it was built for plug-in version " + std::to_string(built_for) + ", and this program has version " +
         std::to_string(plugin_version) + "; compile it again";
}

}  // namespace gmpls
