// LSPs that go the same way have the same routes, depths and ADSPEC in their Paths. A node keeps one copy of each.
#pragma once

#include "lib/rsvp/wire/messages.h"

namespace gmpls::rsvp {

class CommonObjects {
 public:
  /// For a Path that is kept. It stays equal to what it was.
  void share(Path& path);
  Shared<TrafficSpec> shared(const TrafficSpec& flowspec);

 private:
  RecentValues<RouteObject> routes_;
  RecentValues<RouteObject> records_;
  RecentValues<HopDepths> depths_;
  RecentValues<Adspec> adspecs_;
  RecentValues<TrafficSpec> flowspecs_;
};

}  // namespace gmpls::rsvp
