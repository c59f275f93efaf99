#pragma once

#include <chrono>

namespace gmpls {

/// Libraries are told the time and never read a clock, so it may as well be virtual.
using Duration = std::chrono::nanoseconds;
using TimePoint = std::chrono::time_point<std::chrono::steady_clock, Duration>;

inline constexpr TimePoint never = TimePoint::max();

}  // namespace gmpls
