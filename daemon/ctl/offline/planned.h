#pragma once

#include <string>
#include <string_view>

#include "daemon/ctl/search_watch.h"
#include "lib/formats/read.h"
#include "lib/plan/checked_plan.h"

namespace gmpls::ctl {

/// A plan for an empty network, bound into tables and checked by forwarding.
struct Planned : CheckedPlan {
  /// In full, such as "cspf+mptf".
  std::string method;
  /// With the rules that the method ran under.
  Network network;
  /// The time that the method took.
  Seconds time{};
};

/// Lifts the default stack limit for a method or objective that has none. Throws if the tables are not sound.
/// The time limit counts from this call. For a large problem, `watch` is told of each stage, and at the start whether
/// the time limit is too short.
Planned plan_offline(const Registry& registry, std::string_view method, NetworkFile file, PlanOptions options,
                     SearchWatch* watch = nullptr);

}  // namespace gmpls::ctl
