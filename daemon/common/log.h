// A daemon's log, on standard error. Each message has a stable id, which docs/configuration.md explains.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "lib/base/time.h"

namespace gmpls::log {

enum class Level : std::uint8_t { debug, info, warning, error };

struct Settings {
  Level level = Level::info;
  /// One JSON object a line.
  bool json = false;
  bool operator==(const Settings&) const = default;
};

void configure(const Settings& settings);
/// Control characters in `text` are escaped.
void write(Level level, std::string_view id, std::string_view text);

inline void debug(std::string_view id, std::string_view text) { write(Level::debug, id, text); }
inline void info(std::string_view id, std::string_view text) { write(Level::info, id, text); }
inline void warn(std::string_view id, std::string_view text) { write(Level::warning, id, text); }
inline void error(std::string_view id, std::string_view text) { write(Level::error, id, text); }

/// For faults that a peer can cause at will: at most ten warnings in ten seconds, and then a count of the rest.
class Throttle {
 public:
  void warn(std::string_view id, std::string_view text);

 private:
  TimePoint window_end_;
  std::uint64_t count_ = 0;
};

}  // namespace gmpls::log
