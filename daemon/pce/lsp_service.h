#pragma once

#include "daemon/common/loop.h"
#include "daemon/rpc/service.h"
#include "lib/pce/controller.h"

namespace gmpls {

/// Adds the calls that show the network, and show, add, change and delete LSPs. All must outlive `service`.
void serve_lsps(pce::Controller& controller, rpc::Service& service, Alarm& changed);

}  // namespace gmpls
