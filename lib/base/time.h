// lib/base holds the small types that every other library uses: time, IPv4 addresses and packets (ipv4.h, ip_packet.h),
// bounds-checked reading and writing of bytes (bytes.h), and an LSP's log of events (event_log.h). It depends on no
// other library here.
//
// Nothing under lib/ reads a clock. Each function that needs the time is given a TimePoint, and each state machine says
// when it next wants to be called. A daemon passes the real time, and a test or a simulator jumps to the next deadline.
#pragma once

#include <chrono>

namespace gmpls {

/// Libraries are told the time and never read a clock, so it may as well be virtual.
using Duration = std::chrono::nanoseconds;
using TimePoint = std::chrono::time_point<std::chrono::steady_clock, Duration>;

inline constexpr TimePoint never = TimePoint::max();

}  // namespace gmpls
