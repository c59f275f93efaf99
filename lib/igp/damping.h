// When a change of unreserved bandwidth is worth flooding to every router (RFC 3630 section 3).
#pragma once

#include "lib/base/time.h"
#include "lib/node/priorities.h"

namespace gmpls::igp {

struct Damping {
  /// The share of a link's capacity from which a change is large.
  double threshold = 0.1;
  /// The least time between two advertisements of a link.
  std::chrono::milliseconds interval = std::chrono::seconds(5);
  /// The same, if the change is small.
  std::chrono::milliseconds small_interval = std::chrono::seconds(60);
  bool operator==(const Damping&) const = default;
};

/// What a link was last said to have.
struct Advertisement {
  RateByPriority unreserved;
  TimePoint time;
};

/// Even no change is, as if it were small. That floods nothing, and mends what a restarted routing daemon has lost.
bool is_worth_advertising(const Damping& damping, const Advertisement& last, const Advertisement& next, Rate capacity);

}  // namespace gmpls::igp
