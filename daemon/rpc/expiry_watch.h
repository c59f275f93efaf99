#pragma once

#include <map>

#include "daemon/common/loop.h"
#include "daemon/rpc/transport.h"

namespace gmpls::rpc {

/// Warns once a day of each certificate that is near its end: the daemon's own, its authority's and its nodes'.
class ExpiryWatch {
 public:
  ExpiryWatch(Loop& loop, const Transport& transport);
  /// For when the certificates have changed.
  void look_soon() { alarm_.soon(); }

 private:
  void look();

  const Transport& transport_;
  /// When each warning may be given again.
  std::map<std::string, TimePoint> quiet_until_;
  Alarm alarm_;
};

}  // namespace gmpls::rpc
