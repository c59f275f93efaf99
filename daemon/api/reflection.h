#pragma once

#include "daemon/rpc/service.h"

namespace gmpls::api {

/// Adds gRPC's server reflection, for the methods that `service` has. gRPC's own lists only generated services.
void serve_reflection(rpc::Service& service);

}  // namespace gmpls::api
