#pragma once

#include <string>
#include <string_view>

#include "lib/formats/read.h"
#include "lib/plan/registry.h"
#include "lib/plan/summary.h"

namespace gmpls::ctl {

/// A plan for an empty network, bound into tables and checked by forwarding.
struct Planned {
  /// In full, such as "cspf+mptf".
  std::string method;
  /// With the rules that the method ran under.
  Network network;
  Plan plan;
  Tables tables;
  Verification verification;
  Summary summary;
  /// The time that the method took.
  Seconds time{};
};

/// Lifts the default stack limit for a method or objective that has none. Throws if the tables are not sound.
/// The time limit counts from this call.
Planned plan_offline(const Registry& registry, std::string_view method, const NetworkFile& file, PlanOptions options);

}  // namespace gmpls::ctl
