// LSPs that go the same way have the same routes, depths and ADSPEC in their Paths. A node keeps one copy of each.
#pragma once

#include "lib/rsvp/wire/messages.h"

namespace gmpls::rsvp {

/// The parts of a Resv that many LSPs have in common.
struct ResvObjects {
  TrafficSpec flowspec;
  std::vector<RawObject> passed_on;
  bool operator==(const ResvObjects&) const = default;
};

class CommonObjects {
 public:
  /// For a Path that is kept. It stays equal to what it was.
  void share(Path& path);
  Shared<ResvObjects> shared(const ResvObjects& objects);

 private:
  RecentValues<RouteObject> routes_;
  RecentValues<RouteObject> records_;
  RecentValues<HopDepths> depths_;
  RecentValues<Adspec> adspecs_;
  RecentValues<ResvObjects> resv_objects_;
};

}  // namespace gmpls::rsvp
