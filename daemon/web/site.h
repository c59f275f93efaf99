// The PCE's live page and its metrics, over HTTP.
//
// Nothing here can change the network: it calls the API as a viewer. Requests are served on threads of their own,
// which turn to the loop only to read, so a slow browser holds up nothing.
#pragma once

#include <memory>

#include "daemon/common/loop.h"
#include "daemon/config/config.h"
#include "daemon/rpc/service.h"
#include "daemon/rpc/transport.h"
#include "lib/pce/controller.h"

namespace gmpls::web {

/// Serves until it is destroyed.
class Site {
 public:
  /// Throws if the address is in use.
  Site(Loop& loop, HttpAddress address, rpc::Service& service, const pce::Controller& controller,
       const rpc::Transport& transport);
  ~Site();

 private:
  struct Server;
  std::unique_ptr<Server> server_;
};

}  // namespace gmpls::web
